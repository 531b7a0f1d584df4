//! The library as WebAssembly. The page passes buffers in, asks for one job, and gets buffers back.
//!
//! The first buffer in is a request in JSON, and the others are the files that it names. The first buffer out is the
//! answer in JSON, and the second is a file to download.

mod jobs;

use std::cell::RefCell;

use regenpoint::{Error, Monitor};
use serde_json::json;

thread_local! {
    static INPUT: RefCell<Vec<Vec<u8>>> = const { RefCell::new(Vec::new()) };
}

#[link(wasm_import_module = "page")]
unsafe extern "C" {
    /// The page copies the bytes before it returns.
    safe fn receive(bytes: *const u8, length: usize);
    safe fn progress(label: *const u8, length: usize, share: f64);
}

/// Room for the next buffer of a request.
#[unsafe(no_mangle)]
pub extern "C" fn reserve(length: usize) -> *mut u8 {
    INPUT.with_borrow_mut(|buffers| {
        let mut buffer = vec![0; length];
        let start = buffer.as_mut_ptr();
        buffers.push(buffer);
        start
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn run() {
    let monitor = Monitor::new(|stage| {
        progress(stage.label.as_ptr(), stage.label.len(), stage.done as f64 / stage.total as f64)
    });
    let buffers = INPUT.take();
    let outcome = monitor.run(|| {
        let (request, files) = buffers.split_first().ok_or_else(|| Error::new("there is no request"))?;
        jobs::answer(serde_json::from_slice(request).map_err(|cause| Error::new(cause.to_string()))?, files)
    });
    let (reply, file) = match outcome {
        Ok(jobs::Answer::Data(data)) => (json!({ "answer": data }), Vec::new()),
        Ok(jobs::Answer::File(bytes)) => (json!({ "answer": null }), bytes),
        Err(error) => (json!({ "problems": jobs::shown(error.problems()) }), Vec::new()),
    };
    for buffer in [reply.to_string().into_bytes(), file] {
        receive(buffer.as_ptr(), buffer.len());
    }
}

//! The one shape of a call's options, which lets a later version add an option and break no caller.

/// A struct with a default, and for each field a method of the same name that sets it.
macro_rules! options {
    ($(#[$about:meta])* $name:ident { $($(#[$doc:meta])* $field:ident: $kind:ty = $default:expr,)* }) => {
        $(#[$about])*
        #[derive(Clone, Debug)]
        #[non_exhaustive]
        pub struct $name {
            $($(#[$doc])* pub $field: $kind,)*
        }

        impl Default for $name {
            fn default() -> $name {
                $name { $($field: $default,)* }
            }
        }

        impl $name {
            $($(#[$doc])*
            #[must_use]
            pub fn $field(mut self, $field: $kind) -> $name {
                self.$field = $field;
                self
            })*
        }
    };
}

pub(super) use options;

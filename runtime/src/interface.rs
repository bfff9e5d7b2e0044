/// Expands a DTDL model into a module of typed clients and servers.
#[macro_export]
macro_rules! dtdl_interface {
    ($($arguments:tt)*) => {
        $crate::__private::interface! { $crate $($arguments)* }
    };
}

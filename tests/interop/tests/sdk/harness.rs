//! Runs each test on one thread. The SDK's session may panic if another shuts its runtime down.

/// Makes a trial of each async function.
macro_rules! trials {
    ($($test:ident),* $(,)?) => {
        vec![$(libtest_mimic::Trial::test(
            concat!(module_path!(), "::", stringify!($test)),
            || $crate::harness::run($test()),
        )),*]
    };
}
pub(crate) use trials;

pub(crate) fn run(test: impl Future<Output = ()>) -> Result<(), libtest_mimic::Failed> {
    let mut builder = tokio::runtime::Builder::new_current_thread();
    builder.enable_all().build()?.block_on(test);
    Ok(())
}

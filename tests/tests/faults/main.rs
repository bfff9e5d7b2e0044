//! The whole stack, through broken links, restarts and brokers that misbehave.

mod cuts;
mod lifecycle;
mod limits;
mod plant;
mod restarts;
mod scripted;
mod soak;

fn main() {
    let trials = [
        cuts::trials(),
        lifecycle::trials(),
        limits::trials(),
        restarts::trials(),
        scripted::trials(),
        soak::trials(),
    ];
    let arguments = libtest_mimic::Arguments::from_args();
    libtest_mimic::run(&arguments, trials.into_iter().flatten().collect()).exit();
}

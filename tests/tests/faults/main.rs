//! The whole stack, through broken links, restarts and brokers that misbehave.

mod cuts;
mod handover;
mod lifecycle;
mod limits;
mod news;
mod overlaps;
mod plant;
mod restarts;
mod scripted;
mod slow_link;
mod soak;
mod subscribing;
mod windows;

fn main() {
    if let Ok(url) = std::env::var(handover::DEVICE_FOR) {
        return handover::be_a_device(url);
    }
    let trials = [
        cuts::trials(),
        handover::trials(),
        lifecycle::trials(),
        limits::trials(),
        overlaps::trials(),
        restarts::trials(),
        scripted::trials(),
        slow_link::trials(),
        soak::trials(),
        subscribing::trials(),
        windows::trials(),
    ];
    let arguments = libtest_mimic::Arguments::from_args();
    libtest_mimic::run(&arguments, trials.into_iter().flatten().collect()).exit();
}

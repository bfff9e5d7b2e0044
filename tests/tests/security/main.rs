//! TLS, credentials and access control, with certificates that the tests make.

mod access;
mod alpn;
mod environment;
mod listener;
mod tls;
mod token;
mod websocket;

fn main() {
    if environment::is_child() {
        return environment::child();
    }
    let trials = [
        access::trials(),
        alpn::trials(),
        environment::trials(),
        tls::trials(),
        token::trials(),
        websocket::trials(),
    ];
    let arguments = libtest_mimic::Arguments::from_args();
    libtest_mimic::run(&arguments, trials.into_iter().flatten().collect()).exit();
}

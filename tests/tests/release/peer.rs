//! `peer URL ROLE ID` plays one role, says so, and serves until its input ends.

mod roles;

use std::{env, io};

#[tokio::main(flavor = "current_thread")]
async fn main() {
    let arguments: Vec<_> = env::args().skip(1).collect();
    let [url, role, id] = &arguments[..] else { panic!("usage: peer URL ROLE ID") };
    let connection = dtdl::Connection::connect(url, id).await.unwrap();
    let _servers = roles::play(role, &connection).await;
    println!("played");
    // The input ends with the test's process, even if that is killed.
    tokio::task::spawn_blocking(|| io::read_to_string(io::stdin())).await.unwrap().unwrap();
}

//! Serves one Property and reads it, through the broker on the loopback port that is its argument.

dtdl::dtdl_interface!("model.json");

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let port: u16 = std::env::args().nth(1).ok_or("give the broker's port")?.parse()?;
    let connection = dtdl::Connection::connect(format!("mqtt://127.0.0.1:{port}"), "meter").await?;
    let store = meter::Store::new(meter::Properties { level: 7 });
    let _server = meter::maintain(&connection, store).await?;
    println!("{}", meter::Consumer::new(&connection)?.read_level().await?);
    Ok(())
}

//! The Rust half of `calls.py`. For each name on standard input, it prints the seconds of that call.

use std::time::Instant;

use bitstuff::{Certificate, CoinLp, Config, Constraint, Result, Stop};

const COINS: [f64; 2] = [0.258132, 0.312231];

fn kings(window: &str) -> Result<CoinLp> {
    let shape = "constraint.name = 'kings'\nencoder.neighbors = '.###/##o.'";
    Config::from_tables(&format!("{shape}\nwindow = {{ {window} }}"))?.coin_lp()
}

fn serve() -> Result<()> {
    let stop = Stop::default();
    let (small, large) = (kings("r = 4, s = 5, t = 1")?, kings("r = 5, s = 9, t = 1")?);
    let batch = vec![COINS.to_vec(); 16];
    let certificate = Certificate::new(&large.lower(&COINS, &stop)?)?;
    let encoder = small.template().with_coins(&COINS)?;
    let data: Vec<u8> = (0..=u8::MAX).cycle().take(1 << 18).collect();
    let array = encoder.encode(&data, 1000)?;
    let mut search = Config::new(Constraint::named("kings")?);
    search.search.any_scan = true;
    search.search.max_patterns = Some(1000);

    for name in std::io::stdin().lines().map_while(std::io::Result::ok) {
        let began = Instant::now();
        match name.as_str() {
            "lp_min, small" => drop(small.lower(&COINS, &stop)?),
            "lp_min, large" => drop(large.lower(&COINS, &stop)?),
            "gradient" => drop(small.gradient(&COINS, &stop)?),
            "batch" => drop(small.lp_min_of_each(&batch, &stop)?),
            "search" => drop(search.find()?),
            "verify" => drop(certificate.verify()?),
            "encode" => drop(encoder.encode(&data, 1000)?),
            "decode" => drop(encoder.decode(&array)?),
            other => panic!("there is no call {other}"),
        }
        println!("{}", began.elapsed().as_secs_f64());
    }
    Ok(())
}

fn main() -> Result<()> {
    // Parallel loops start far sooner from inside the pool.
    rayon::scope(|_| serve())
}

//! The benchmarks behind `docs/performance.md`. Each figure is a ratio from one run, or a size.
//!
//! `scripts/bench` runs them all, and `scripts/bench solvers scale` runs some.

mod checker;
mod codec;
mod growth;
mod instances;
mod pages;
mod rules;
mod scaling;
mod solid;
mod solvers;
mod transfer;
mod upper;
mod widths;

fn main() {
    let arguments: Vec<String> =
        std::env::args().skip(1).filter(|word| word != "--bench").collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["child-highs", instance, method, tolerance] => {
            return solvers::child(instance, method, tolerance);
        }
        ["child-search", index] => return scaling::child_search(index),
        ["child-growth", index] => return growth::child(index),
        ["child-solid", size] => return solid::child(size),
        ["child-upper", index] => return upper::child(index),
        ["child-checker", path] => return checker::child(path),
        ["child-transfer", index] => return transfer::child(index),
        ["child-codec", case] => return codec::child(case),
        ["rules", ref changes @ ..] if changes.iter().any(|change| change.contains('=')) => {
            return rules::compare(changes);
        }
        _ => {}
    }
    let sections: [(&str, fn()); 16] = [
        ("solvers", solvers::against_highs),
        ("search", solvers::searches),
        ("gaps", growth::to_capacity),
        ("rules", rules::each_off),
        ("cores", growth::threads),
        ("memory", growth::memory),
        ("threads", scaling::threads),
        ("scale", scaling::sizes),
        ("solid", solid::sizes),
        ("upper", upper::sizes),
        ("widths", widths::over_time),
        ("verify", checker::sizes),
        ("transfer", transfer::sizes),
        ("codec", codec::speeds),
        ("pages", pages::speeds),
        ("gigabyte", pages::gigabyte),
    ];
    for (name, section) in sections {
        if arguments.is_empty() || arguments.iter().any(|wanted| wanted == name) {
            println!("\n## {name}\n");
            section();
        }
    }
}

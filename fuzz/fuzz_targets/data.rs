#![no_main]
tenon_fuzz::program!("data");

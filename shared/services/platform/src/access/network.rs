use std::net::IpAddr;

/// What a limit on one visitor counts by. One subscriber is given a whole /64 of IPv6.
pub fn network_of(ip: &str) -> String {
    match ip.parse().map(|ip: IpAddr| ip.to_canonical()) {
        Ok(IpAddr::V6(ip)) => format!("{:x}/64", ip.to_bits() >> 64),
        Ok(ip) => ip.to_string(),
        Err(_) => ip.to_owned(),
    }
}

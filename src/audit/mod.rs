//! What would go wrong on a real VIP.

//! Measures the running firmware against the published tables.

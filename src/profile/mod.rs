//! Where a program's cycles go.

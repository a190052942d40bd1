//! A debugger that steps backwards.

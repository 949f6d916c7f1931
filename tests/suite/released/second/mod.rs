//! What the second release, 379a85d, added. `python/tests/test_released.py` has its Python names.

mod command_line;
mod config_keys;
mod library;

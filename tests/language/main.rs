//! The grammar language through the real macros, one module for each part of docs/language.md.

mod attribute_form;

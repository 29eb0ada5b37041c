//! Small parts of real languages, written as their specifications have them.

mod dotted_name;
mod dsl_shell_words;
mod generic_cast;
mod generic_declaration;
mod intersection_cast;
mod js_arrow_patterns;
mod js_async_or_call;
mod js_optional_chain;
mod js_regex_after_block;
mod js_return_line_end;
mod non_sealed;
mod py_assignment_target;
mod py_is_not;
mod py_match_statement;
mod py_with_items;
mod soft_yield;

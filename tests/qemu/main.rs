//! The image that ships, judged by its pins. Every board also fails its test on a timing violation.

mod clients;
mod silicon;
mod sizes;

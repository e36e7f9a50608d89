pub fn print(_: &[super::Measurement]) -> bool {
    true
}

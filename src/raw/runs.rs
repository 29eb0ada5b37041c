//! Skips runs of bytes. Generated code passes constant ranges, which inlining turns into a few comparisons.

#[inline(always)]
fn is_in<const N: usize>(byte: u8, ranges: [(u8, u8); N]) -> bool {
    let (mut index, mut low) = (0, 0u64);
    // Several ranges below 64, as blanks are, fold into one constant and one bit test.
    while index < N && N > 1 && ranges[N.min(2) - 1].1 < 64 && ranges[index].1 < 64 {
        low |= (u64::MAX << ranges[index].0) & (u64::MAX >> (63 - ranges[index].1));
        index += 1;
    }
    let mut found = index > 0 && byte <= ranges[index - 1].1 && low >> byte & 1 == 1;
    while index < N {
        found |= byte.wrapping_sub(ranges[index].0) <= ranges[index].1 - ranges[index].0;
        index += 1;
    }
    found
}

/// The first offset from `at` whose byte is not `inside` the ascending inclusive `ranges` (or outside them, if that
/// is false), or else the end.
#[cfg_attr(debug_assertions, inline)]
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn skip_run<const N: usize>(bytes: &[u8], mut at: usize, inside: bool, ranges: [(u8, u8); N]) -> usize {
    #[cfg(any(
        all(target_arch = "x86_64", target_feature = "sse2"),
        all(target_arch = "aarch64", target_feature = "neon", target_endian = "little")
    ))]
    while at < bytes.len().saturating_sub(15) {
        // SAFETY: the sixteen bytes from `at` lie within `bytes`.
        let block = unsafe { &*bytes.as_ptr().add(at).cast() };
        if let Some(offset) = first_stop(block, inside, ranges) {
            return at + offset;
        }
        at += 16;
    }
    skip_run_portably(bytes, at, inside, ranges)
}

/// The same, with no vector instructions.
#[inline]
pub fn skip_run_portably<const N: usize>(bytes: &[u8], mut at: usize, inside: bool, ranges: [(u8, u8); N]) -> usize {
    while at < bytes.len() && is_in(bytes[at], ranges) == inside {
        at += 1;
    }
    at
}

/// The offset of the first byte of `block` that ends the run.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[inline(always)]
fn first_stop<const N: usize>(block: &[u8; 16], inside: bool, ranges: [(u8, u8); N]) -> Option<usize> {
    use core::arch::x86_64::{
        _mm_add_epi8, _mm_cmpeq_epi8, _mm_cmpgt_epi8, _mm_loadu_si128, _mm_movemask_epi8, _mm_or_si128, _mm_set1_epi8,
        _mm_setzero_si128,
    };

    // SAFETY: SSE2 is enabled for this target, and the one load reads the sixteen bytes of `block`, unaligned.
    let members = unsafe {
        let bytes = _mm_loadu_si128(block.as_ptr().cast());
        let (mut index, mut members) = (0, _mm_setzero_si128());
        while index < N {
            let (first, last) = ranges[index];
            let hits = if first == last {
                _mm_cmpeq_epi8(bytes, _mm_set1_epi8(first as i8))
            } else if last - first == u8::MAX {
                _mm_set1_epi8(-1)
            } else {
                // The only comparison is signed, so the range is moved to end at 127.
                let moved = _mm_add_epi8(bytes, _mm_set1_epi8(127u8.wrapping_sub(last) as i8));
                _mm_cmpgt_epi8(moved, _mm_set1_epi8(126u8.wrapping_sub(last - first) as i8))
            };
            members = _mm_or_si128(members, hits);
            index += 1;
        }
        _mm_movemask_epi8(members) as u32
    };
    let stops = members ^ if inside { 0xFFFF } else { 0 };
    if stops == 0 { None } else { Some(stops.trailing_zeros() as usize) }
}

#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
#[inline(always)]
fn first_stop<const N: usize>(block: &[u8; 16], inside: bool, ranges: [(u8, u8); N]) -> Option<usize> {
    use core::arch::aarch64::{
        vcleq_u8, vdupq_n_u8, vget_lane_u64, vld1q_u8, vorrq_u8, vreinterpret_u64_u8, vreinterpretq_u16_u8,
        vshrn_n_u16, vsubq_u8,
    };

    // SAFETY: NEON is enabled for this target, and the one load reads the sixteen bytes of `block`.
    let members = unsafe {
        let bytes = vld1q_u8(block.as_ptr());
        let (mut index, mut members) = (0, vdupq_n_u8(0));
        while index < N {
            let (first, last) = ranges[index];
            members = vorrq_u8(members, vcleq_u8(vsubq_u8(bytes, vdupq_n_u8(first)), vdupq_n_u8(last - first)));
            index += 1;
        }
        // NEON cannot gather one bit of each byte, but a narrowing shift keeps four.
        vget_lane_u64::<0>(vreinterpret_u64_u8(vshrn_n_u16::<4>(vreinterpretq_u16_u8(members))))
    };
    let stops = members ^ if inside { u64::MAX } else { 0 };
    if stops == 0 { None } else { Some(stops.trailing_zeros() as usize / 4) }
}

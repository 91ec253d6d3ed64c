//! Each loop gives the result of the plain one, on any number of threads.

use mwr_threads::Threads;

fn in_pools(test: impl Fn() + Sync) {
    for count in [1, 2, 5] {
        rayon::ThreadPoolBuilder::new().num_threads(count).build().unwrap().install(|| {
            assert_eq!(Threads::ALL.count(), if cfg!(feature = "parallel") { count } else { 1 });
            assert_eq!(Threads::when(false).count(), 1);
            test();
        });
    }
}

#[test]
fn results_come_in_order() {
    in_pools(|| {
        assert_eq!(Threads::ALL.join(|| 1, || 'b'), (1, 'b'));
        assert_eq!(Threads::ALL.map(0..1000, |i| 2 * i), Vec::from_iter((0..2000).step_by(2)));
        let mut items = vec![1];
        Threads::ALL.extend(&mut items, 7, 3);
        assert_eq!(items, [1, 7, 7, 7]);
    });
}

#[test]
fn chunks_know_where_they_start() {
    in_pools(|| {
        for size in [0, 1, 7, 1000, 5000] {
            let mut items = vec![0; 1000];
            Threads::ALL.for_each_chunk(&mut items, size, |start, chunk| {
                assert_eq!(chunk.len(), size.max(1).min(1000 - start));
                (start..).zip(chunk).for_each(|(i, item)| *item += i);
            });
            assert_eq!(items, Vec::from_iter(0..1000));
        }
    });
}

#[test]
fn the_error_is_that_of_the_first_to_fail() {
    in_pools(|| {
        let check = |i: usize| if i < 490 { Ok(()) } else { Err(i) };
        assert_eq!(Threads::ALL.try_map(0..1000, check), Err(490));
        let chunks = Threads::ALL.try_for_each_chunk(&mut [0; 1000], 10, |start, _| check(start));
        assert_eq!(chunks, Err(490));
    });
}

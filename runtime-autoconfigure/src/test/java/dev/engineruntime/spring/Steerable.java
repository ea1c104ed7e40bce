package dev.engineruntime.spring;

import static dev.engineruntime.spring.App.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;

/** The body of a job, which a test can make hang or throw. */
class Steerable implements Runnable {

    final AtomicInteger begun = new AtomicInteger();
    final AtomicInteger interrupts = new AtomicInteger();
    final AtomicInteger mostAtOnce = new AtomicInteger();
    final Set<String> threads = ConcurrentHashMap.newKeySet();
    volatile RuntimeException toThrow;
    volatile boolean ignoresInterrupts;

    private final AtomicInteger inProgress = new AtomicInteger();
    private final AtomicReference<CountDownLatch> nextHang = new AtomicReference<>();
    private volatile CountDownLatch hang = new CountDownLatch(0);

    /** The next run waits until it is released or interrupted. */
    Steerable hangOnce() {
        hang = new CountDownLatch(1);
        nextHang.set(hang);
        return this;
    }

    void awaitHang() {
        eventually(() -> assertThat(nextHang.get()).isNull());
    }

    void release() {
        nextHang.set(null);
        hang.countDown();
    }

    @Override
    public void run() {
        begun.incrementAndGet();
        threads.add(Thread.currentThread().getName());
        mostAtOnce.accumulateAndGet(inProgress.incrementAndGet(), Math::max);
        try {
            CountDownLatch latch = nextHang.getAndSet(null);
            if (latch != null) {
                waitHere(latch);
            }
            RuntimeException failure = toThrow;
            if (failure != null) {
                throw failure;
            }
        } finally {
            inProgress.decrementAndGet();
        }
    }

    private void waitHere(CountDownLatch latch) {
        while (latch.getCount() > 0) {
            try {
                latch.await();
            } catch (InterruptedException interrupt) {
                interrupts.incrementAndGet();
                if (!ignoresInterrupts) {
                    throw new IllegalStateException(interrupt);
                }
            }
        }
    }
}

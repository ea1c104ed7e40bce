package dev.engineruntime.spring.internal.work.scheduled;

import static dev.engineruntime.spring.fixture.App.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.JobsFixture;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import net.javacrumbs.shedlock.core.LockAssert;
import net.javacrumbs.shedlock.core.LockProvider;
import net.javacrumbs.shedlock.spring.annotation.EnableSchedulerLock;
import net.javacrumbs.shedlock.spring.annotation.SchedulerLock;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.scheduling.annotation.Scheduled;

/** ShedLock in both of its modes. Another instance is stood for by whoever holds the lock's one permit. */
class ShedLockTest extends JobsFixture {

    private final Semaphore lock = new Semaphore(1);
    private final AtomicInteger refusals = new AtomicInteger();
    private final AtomicInteger unlockedRuns = new AtomicInteger();

    @ParameterizedTest
    @ValueSource(classes = {OnMethod.class, OnScheduler.class})
    void theLockHoldsAndARunThatItPreventsIsNotCounted(Class<?> mode) throws InterruptedException {
        lock.acquire();
        App app = locked(mode, "").start();

        eventually(() -> assertThat(refusals).hasValueGreaterThan(5));
        assertThat(nightly.begun).hasValue(0);
        assertThat(work(app, NIGHTLY).get("runs").asInt()).isZero();
        assertThat(work(app, NIGHTLY).has("lastSuccessAt")).isFalse();

        lock.release();
        awaitRuns(app, NIGHTLY, 3);
        assertThat(unlockedRuns).hasValue(0);
    }

    @ParameterizedTest
    @ValueSource(classes = {OnMethod.class, OnScheduler.class})
    void aHungRunIsCuredAndEveryLaterRunStillTakesTheLock(Class<?> mode) throws InterruptedException {
        App app = locked(mode, "engine.modules.reports-nightly: {adopt: true, run-timeout: 1s}")
                .start();
        nightly.hangOnce().awaitHang();
        awaitRuns(app, NIGHTLY, 3);
        assertThat(nightly.interrupts).hasValue(1);

        app.runtime().stopModule(NIGHTLY);
        lock.acquire();
        int runs = nightly.begun.get();
        int refused = refusals.get();
        eventually(
                () -> assertThatCode(() -> app.runtime().triggerModule(NIGHTLY)).doesNotThrowAnyException());
        eventually(() -> assertThat(refusals).hasValueGreaterThan(refused));
        assertThat(nightly.begun).hasValue(runs);

        lock.release();
        app.runtime().startModule(NIGHTLY);
        awaitRuns(app, NIGHTLY, 3);
        assertThat(unlockedRuns).hasValue(0);
    }

    private App locked(Class<?> mode, String yaml) {
        LockProvider provider = configuration -> {
            if (lock.tryAcquire()) {
                return Optional.of(lock::release);
            }
            refusals.incrementAndGet();
            return Optional.empty();
        };
        Runnable body = () -> {
            if (catchThrowable(LockAssert::assertLocked) != null) {
                unlockedRuns.incrementAndGet();
            }
            nightly.run();
        };
        return scheduling(yaml).with(mode).bean("locks", provider).bean("reports", new LockedReports(body));
    }

    @EnableSchedulerLock(defaultLockAtMostFor = "1m")
    static class OnMethod {}

    @SuppressWarnings("removal")
    @EnableSchedulerLock(defaultLockAtMostFor = "1m", interceptMode = EnableSchedulerLock.InterceptMode.PROXY_SCHEDULER)
    static class OnScheduler {}

    static class LockedReports {

        private final Runnable body;

        LockedReports(Runnable body) {
            this.body = body;
        }

        @Scheduled(fixedDelay = 20)
        @SchedulerLock(name = "nightly")
        public void nightly() {
            body.run();
        }
    }
}

package dev.engineruntime.internal.threads;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.engineruntime.internal.loop.DecisionLoop;
import dev.engineruntime.internal.loop.Job;
import dev.engineruntime.internal.loop.JobQueue;
import dev.engineruntime.internal.loop.Workers;
import dev.engineruntime.internal.time.SystemClock;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

/** The watchdog on its real thread, beside a loop that the test drives. */
class WatchdogTest {
    private final List<String> told = new CopyOnWriteArrayList<>();
    private final ThreadWorkers threads = new ThreadWorkers();
    private final Workers noThreadsForHooks = new Workers() {
        @Override
        public boolean tryStart(Job job) {
            if (job.name().equals("defect")) {
                throw new IllegalStateException("no threads today");
            }
            return job.kind() != Job.Kind.HOOK && threads.tryStart(job);
        }

        @Override
        public boolean tryKeepJvmAlive(boolean alive) {
            return true;
        }

        @Override
        public Collection<Job> unfinished() {
            return threads.unfinished();
        }
    };
    private final JobQueue jobs = new JobQueue(noThreadsForHooks);

    @Test
    void aStallThatFollowsAnotherIsReportedWithItsOwnCause() {
        DecisionLoop loop = new DecisionLoop(new SystemClock(), () -> 0);
        Watchdog watchdog = new Watchdog(loop, jobs, noThreadsForHooks, ofMillis(80), told::add);
        jobs.add(new Job(Job.Kind.HOOK, "hook", "m", () -> {}));
        jobs.dispatch();
        watchdog.watch(Thread.currentThread(), () -> true);
        try {
            await().until(() -> told.stream().anyMatch(reason -> reason.contains("made no decision")));

            await().pollInterval(ofMillis(1)).untilAsserted(() -> {
                while (loop.prepareNext()) {
                    loop.decideNext();
                }
                assertThat(watchdog.breakdown()).asString().contains("got no thread");
                assertThat(told).anyMatch(reason -> reason.contains("got no thread"));
            });
            assertThat(told).doesNotContain("");
        } finally {
            loop.halt(new IllegalStateException("The test is over"));
        }
    }

    @Test
    void aMessageThatComesAsTheLoopIsAboutToLeaveKeepsItsWatchdog() {
        AtomicBoolean mustStay = new AtomicBoolean();
        CompletableFuture<Void> released = new CompletableFuture<>();
        DecisionLoop loop = new DecisionLoop(new SystemClock(), () -> 0) {
            // The watchdog looks several times during the loop's last look for messages.
            @Override
            public boolean hasArrivals() {
                boolean leaving = StackWalker.getInstance()
                        .walk(frames ->
                                frames.anyMatch(frame -> frame.getMethodName().equals("tryToLeave")));
                if (leaving && !mustStay.getAndSet(true)) {
                    new Thread(() -> post(released::join)).start();
                    await().pollDelay(ofMillis(200)).until(super::hasArrivals);
                }
                return super.hasArrivals();
            }
        };
        Watchdog watchdog = new Watchdog(loop, jobs, noThreadsForHooks, ofMillis(80), told::add);
        new LoopThread(loop, jobs, new SystemClock(), watchdog, mustStay::get, () -> true);
        try {
            loop.ping();
            await().until(mustStay::get);

            await().during(ofMillis(500))
                    .untilAsserted(
                            () -> assertThat(watchdog.breakdown()).asString().contains("made no decision"));
        } finally {
            released.complete(null);
            mustStay.set(false);
        }
    }

    @Test
    void aDefectInHandingOutThreadsBreaksTheEngineAndIsReported() {
        DecisionLoop loop = new DecisionLoop(new SystemClock(), () -> 0);
        Watchdog watchdog = new Watchdog(loop, jobs, noThreadsForHooks, ofSeconds(30), told::add);
        new LoopThread(loop, jobs, new SystemClock(), watchdog, () -> true, () -> true);

        loop.post(() -> jobs.add(new Job(Job.Kind.HOOK, "defect", "m", () -> {})));

        await().untilAsserted(() -> assertThat(told).singleElement().asString().contains("The engine is broken"));
    }
}

package dev.engineruntime.spring.internal.work;

import static dev.engineruntime.spring.fixture.App.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.JobsFixture;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.springframework.scheduling.TaskScheduler;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;
import tools.jackson.databind.JsonNode;

class ExecutorsAndDeadlocksTest extends JobsFixture {

    private final List<Thread> deadlocked = new ArrayList<>();

    @AfterEach
    void endDeadlock() throws InterruptedException {
        deadlocked.forEach(Thread::interrupt);
        for (Thread thread : deadlocked) {
            thread.join();
        }
    }

    @Test
    void anExecutorWhoseQueueDoesNotMoveIsLateAndCannotBeAdopted() {
        App app = watching(IMPATIENT + "spring.task.execution.pool.core-size: 1\nengine.adopt.kinds: all")
                .start();
        ThreadPoolTaskExecutor executor = app.context.getBean(ThreadPoolTaskExecutor.class);
        executor.execute(nightly.hangOnce());
        executor.execute(mail);

        JsonNode late = awaitWork(app, "applicationTaskExecutor", "LATE");
        assertThat(late.get("kind").asString()).isEqualTo("executor");
        assertThat(late.get("message").asString()).contains("1 running, and 1 queued");
        assertThat(late.get("waitingAt").asString()).contains("Steerable.waitHere");
        assertThat(late.get("adopted").asBoolean() || late.has("adoptWith")).isFalse();

        nightly.release();
        awaitWork(app, "applicationTaskExecutor", "OK");
        assertThat(app.runtime().status().modules()).isEmpty();
    }

    @Test
    void aLongQueueThatMovesIsFineAndAPoolThatIsShutDownIsOff() {
        ExecutorService pool = Executors.newFixedThreadPool(1);
        App app = watching("engine.watch.late-after: 3s").bean("pool", pool).start();
        IntStream.range(0, 800).forEach(i -> pool.execute(() -> LockSupport.parkNanos(5_000_000)));
        pool.execute(mail);
        eventually(() -> assertThat(mail.begun).hasValue(1));

        pool.shutdown();

        eventually(() -> assertThat(stateChanges(app, "pool")).containsExactly("OFF"));
    }

    @Test
    void whatIsHandedStraightToASchedulerShowsInTheSchedulersEntry() {
        App app = scheduling(IMPATIENT).start();
        TaskScheduler scheduler = app.context.getBean(TaskScheduler.class);
        scheduler.schedule(nightly.hangOnce(), Instant.now());
        scheduler.schedule(mail, Instant.now());

        assertThat(awaitWork(app, "taskScheduler", "LATE").get("waitingAt").asString())
                .contains("Steerable.waitHere");
    }

    @Test
    void aDeadlockIsDeadAndNamesItsThreadsAndMovesNoProbe() {
        App app = watching("engine.adopt.kinds: all").start();
        deadlock();

        JsonNode dead = awaitWork(app, "deadlocks", "DEAD");

        assertThat(dead.get("message").asString()).contains("'left' waits for 'right'", "'right' waits for 'left'");
        assertThat(dead.get("waitingAt").asString()).contains("catchThrowable");
        assertThat(dead.get("waitingFor").asString()).isEqualTo("lock");
        assertThat(dead.get("adopted").asBoolean()).isFalse();
        assertThat(app.runtime().status().live()).isTrue();
        deadlocked.forEach(Thread::interrupt);
        awaitWork(app, "deadlocks", "OK");
    }

    @Test
    void adoptedByItsIdADeadlockEndsLivenessAtTheSecondSighting() {
        App app = watching("engine.modules.deadlocks: {adopt: true, check.interval: 1s}")
                .start();
        assertThat(app.module("deadlocks").required()).isTrue();
        deadlock();

        eventually(() -> assertThat(app.runtime().status().live()).isFalse());

        eventually(() -> assertThat(app.runtime().timeline())
                .anyMatch(event -> event.message().contains("failed 2 checks in a row")));
        assertThat(app.module("deadlocks").lastFailure().message()).contains("'left' waits for 'right'");
        assertThat(app.module("deadlocks").restartCount()).isZero();
    }

    private void deadlock() {
        List<ReentrantLock> locks = List.of(new ReentrantLock(), new ReentrantLock());
        CountDownLatch bothHeld = new CountDownLatch(2);
        for (int first : List.of(0, 1)) {
            deadlocked.add(new Thread(
                    () -> {
                        locks.get(first).lock();
                        bothHeld.countDown();
                        catchThrowable(() -> {
                            bothHeld.await();
                            locks.get(1 - first).lockInterruptibly();
                        });
                    },
                    first == 0 ? "left" : "right"));
        }
        deadlocked.forEach(Thread::start);
    }
}

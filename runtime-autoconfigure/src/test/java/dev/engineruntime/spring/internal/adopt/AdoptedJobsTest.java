package dev.engineruntime.spring.internal.adopt;

import static dev.engineruntime.spring.fixture.App.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.engineruntime.CommandRefusedException.Reason;
import dev.engineruntime.EngineEvent;
import dev.engineruntime.EngineFailure;
import dev.engineruntime.EngineRuntime;
import dev.engineruntime.ModuleHealth;
import dev.engineruntime.ModuleState;
import dev.engineruntime.ModuleStatus;
import dev.engineruntime.RuntimeState;
import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.JobsFixture;
import dev.engineruntime.spring.fixture.Server;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.scheduling.concurrent.ThreadPoolTaskScheduler;
import org.springframework.scheduling.support.TaskUtils;
import tools.jackson.databind.JsonNode;

class AdoptedJobsTest extends JobsFixture {

    private static final String ALL = "engine.adopt.kinds: all\n";
    private static final String LIMITED = ALL + "engine.modules.reports-nightly: {run-timeout: 1s, stop-timeout: 2s}\n";

    @Test
    void aRunPastItsTimeoutIsInterruptedAndBothJobsRunAgain() {
        App app = twoJobs(LIMITED).start();
        nightly.hangOnce().awaitHang();

        awaitRuns(app, NIGHTLY, 3);
        awaitRuns(app, MAIL, 3);

        assertThat(nightly.interrupts).hasValue(1);
        assertThat(mail.interrupts).hasValue(0);
        assertThat(app.module(NIGHTLY).lastFailure().kind()).isEqualTo(EngineFailure.Kind.TIMED_OUT);
        assertThat(app.module(NIGHTLY).restartCount()).isEqualTo(1);
        assertThat(work(app, NIGHTLY).get("failures").asInt()).isEqualTo(1);
        assertThat(work(app, MAIL).get("failures").asInt()).isZero();
        assertThat(app.runtime().status().modules())
                .extracting(ModuleStatus::id)
                .containsExactlyInAnyOrder(NIGHTLY, MAIL);
    }

    @Test
    void aRunThatIgnoresTheInterruptIsStuckUntilItEnds() {
        App app = twoJobs(LIMITED).start();
        nightly.ignoresInterrupts = true;
        nightly.hangOnce();

        app.awaitState(NIGHTLY, ModuleState.STUCK);
        assertThat(awaitWork(app, NIGHTLY, "DEAD").get("waitingAt").asString()).contains("Steerable.waitHere");
        assertThat(app.runtime().status().live()).isTrue();
        assertThat(app.runtime().status().ready()).isTrue();
        assertThat(refusalOf(() -> app.runtime().triggerModule(NIGHTLY))).isEqualTo(Reason.ALREADY_RUNNING);

        nightly.release();
        awaitRuns(app, NIGHTLY, 3);
        app.awaitState(NIGHTLY, ModuleState.RUNNING);
    }

    @Test
    void aStuckJobThatIsRequiredEndsLiveness() {
        App app = twoJobs(LIMITED)
                .set(
                        "engine.modules.reports-nightly.required=true",
                        "engine.modules.reports-nightly.affects-readiness=false")
                .start();
        nightly.ignoresInterrupts = true;
        nightly.hangOnce();

        eventually(() -> assertThat(app.runtime().status().live()).isFalse());
    }

    @Test
    void aRunThatThrowsRestartsNothing() {
        App app = twoJobs(ALL).start();
        nightly.toThrow = new IllegalStateException();

        eventually(() -> assertThat(app.module(NIGHTLY).health())
                .extracting(ModuleHealth::status)
                .isEqualTo(ModuleHealth.Status.DEGRADED));

        assertThat(app.module(NIGHTLY).lastFailure()).isNull();
        assertThat(app.module(NIGHTLY).state()).isEqualTo(ModuleState.RUNNING);
    }

    @Test
    void aStopPausesItAndLetsTheRunInProgressFinishAlone() {
        App app = twoJobs(
                        ALL
                                + "spring.task.scheduling.pool.size: 4\nengine.defaults: {stop-timeout: 5s, interrupt-after: 1ms}")
                .start();
        nightly.hangOnce().awaitHang();

        app.runtime().stopModule(NIGHTLY);
        assertThat(app.module(NIGHTLY).state()).isEqualTo(ModuleState.STOPPED);
        awaitWork(app, NIGHTLY, "OFF");
        app.runtime().startModule(NIGHTLY);
        awaitRuns(app, MAIL, 10);
        nightly.release();
        awaitRuns(app, NIGHTLY, 3);

        assertThat(nightly.interrupts).hasValue(0);
        assertThat(nightly.mostAtOnce).hasValue(1);
        assertThat(app.module(NIGHTLY).lastFailure()).isNull();
    }

    @Test
    void aStartMakesUpForNoRunThatWasMissed() {
        App app = twoJobs(ALL).start();
        app.runtime().stopModule(MAIL);
        awaitRuns(app, NIGHTLY, 2);
        int before = mail.begun.get();
        awaitRuns(app, NIGHTLY, 40);
        assertThat(mail.begun).hasValue(before);

        long began = System.nanoTime();
        app.runtime().startModule(MAIL);
        awaitRuns(app, MAIL, 2);

        // No more than its rate allows, however slow the machine is.
        int runs = mail.begun.get() - before;
        assertThat((long) runs)
                .isLessThanOrEqualTo(Duration.ofNanos(System.nanoTime() - began).toMillis() / 20 + 1);
    }

    @Test
    void aScheduleThatAnExceptionHasEndedIsRevivedUnlessGiveUpOnNamesIt() {
        App app = twoJobs(ALL + "engine.modules.reports-nightly.give-up-on: java.lang.SecurityException")
                .bean("taskScheduler", rethrowing())
                .start();

        nightly.toThrow = new IllegalStateException("once");
        eventually(() -> assertThat(app.module(NIGHTLY).lastFailure())
                .extracting(EngineFailure::message)
                .isEqualTo("once"));
        nightly.toThrow = null;
        awaitRuns(app, NIGHTLY, 5);

        nightly.toThrow = new IllegalStateException(new SecurityException());
        app.awaitState(NIGHTLY, ModuleState.FAILED);
        awaitWork(
                app,
                NIGHTLY,
                entry -> entry.path("message").asString().contains("given up")
                        && entry.get("state").asString().equals("DEAD"));
    }

    @Test
    void itsFailuresStayItsOwnWhateverTheDefaultsSay() {
        App app = twoJobs(ALL + """
                engine.defaults: {required: true, max-restarts: 1, restart: never, escalation: shutdown, strategy: one-for-all, depends-on: plain, budget: {max-restarts: 1, window: 1h}, check.interval: 100ms}
                engine.supervision.budget: {max-restarts: 1, window: 1h}
                """)
                .bean("taskScheduler", rethrowing())
                .module("plain", new Traced())
                .start();
        nightly.toThrow = new IllegalStateException();

        eventually(() -> assertThat(app.module(NIGHTLY).restartCount()).isGreaterThan(3));

        assertThat(trace).containsExactly("+plain");
        assertThat(app.runtime().status().state()).isEqualTo(RuntimeState.STARTED);
        assertThat(app.runtime().status().ready()).isTrue();
    }

    @Test
    void itsOwnEntryCanSetALimit() {
        App app = twoJobs(ALL + "engine.modules.reports-nightly: {max-restarts: 1, check.interval: 100ms}")
                .bean("taskScheduler", rethrowing())
                .start();
        nightly.toThrow = new IllegalStateException();

        app.awaitState(NIGHTLY, ModuleState.FAILED);

        assertThat(app.module(NIGHTLY).restartCount()).isEqualTo(1);
    }

    @OnEachStack
    void aTriggerRunsItOnceOnItsOwnSchedulerAndLeavesItsSchedule(Server server) {
        record Yearly(Runnable body) {

            @Scheduled(cron = "0 0 0 29 2 *")
            void close() {
                body.run();
            }
        }
        App app = watching(
                        server,
                        "engine.modules: {books-close.adopt: true}\nmanagement.endpoint.engine.access: unrestricted")
                .with(Scheduling.class)
                .bean("books", new Yearly(nightly.hangOnce()))
                .bean("mail", new Mail(() -> {}))
                .module("plain", new Traced())
                .start();
        Instant next = Instant.parse(awaitWork(app, "books-close", entry -> entry.has("nextRunAt"))
                .get("nextRunAt")
                .asString());

        assertThat(app.post("/engine/modules/books-close/trigger", "{}").status())
                .isEqualTo(200);
        App.Answer again = app.post("/engine/modules/books-close/trigger", "{}");
        nightly.awaitHang();
        nightly.release();
        JsonNode after =
                awaitWork(app, "books-close", entry -> entry.get("runs").asInt() == 1);

        assertThat(again.status() + " " + again.at("/reason")).isEqualTo("409 already-running");
        assertThat(nightly.threads).containsExactly("scheduling-1");
        assertThat(Instant.parse(after.get("nextRunAt").asString()))
                .isBetween(next.minusSeconds(30), next.plusSeconds(30));
        assertThat(app.post("/engine/modules/plain/trigger", "{}").at("/reason"))
                .isEqualTo("not-a-job");
        App.Answer watched = app.post("/engine/modules/mail-send/trigger", "{}");
        assertThat(watched.status() + " " + watched.at("/message"))
                .contains("404", "engine.modules.mail-send.adopt=true");
        assertThat(app.runtime().timeline())
                .filteredOn(event -> event.type().equals("command_refused"))
                .extracting(event -> event.details().get("refusal"))
                .containsExactly("already-running", "not-a-job");
    }

    @Test
    void aPausedJobCanBeTriggeredAndNoScheduledRunJoinsATriggeredOne() {
        App app = twoJobs(ALL + "spring.task.scheduling.pool.size: 4").start();
        app.runtime().stopModule(NIGHTLY);
        awaitRuns(app, MAIL, 5);

        nightly.hangOnce();
        eventually(
                () -> assertThatCode(() -> app.runtime().triggerModule(NIGHTLY)).doesNotThrowAnyException());
        nightly.awaitHang();
        app.runtime().startModule(NIGHTLY);
        awaitRuns(app, MAIL, 10);
        nightly.release();
        awaitRuns(app, NIGHTLY, 3);

        assertThat(nightly.mostAtOnce).hasValue(1);
    }

    @Test
    void theContextsPauseAndCloseAreNoFailures() {
        App app = twoJobs(ALL + "engine.defaults.check.interval: 20ms").start();
        EngineRuntime runtime = app.runtime();

        app.context.pause();
        app.context.restart();
        awaitRuns(app, NIGHTLY, 3);
        runtime.restart();
        awaitRuns(app, NIGHTLY, 3);
        app.close();

        assertThat(runtime.timeline()).extracting(EngineEvent::type).doesNotContain("module_failed", "work_changed");
    }

    private static ThreadPoolTaskScheduler rethrowing() {
        ThreadPoolTaskScheduler scheduler = new ThreadPoolTaskScheduler();
        scheduler.setErrorHandler(TaskUtils.LOG_AND_PROPAGATE_ERROR_HANDLER);
        return scheduler;
    }

    @Test
    void anotherModulesFailureLeavesItAloneWhateverTheRootsStrategy() {
        App app = twoJobs("engine: {adopt.kinds: [scheduled, deadlocks], supervision.strategy: one-for-all}")
                .module("plain", new Traced())
                .start();

        contextOf("plain").fail(new IllegalStateException());
        eventually(() -> assertThat(trace).containsExactly("+plain", "-plain", "+plain"));

        assertThat(app.runtime().timeline())
                .filteredOn(event -> event.type().equals("module_stopped"))
                .extracting(EngineEvent::moduleId)
                .containsExactly("plain");
    }

    @Test
    void aJobThatWaitsToRestartWhileTheContextIsPausedRunsAfterwards() {
        App app = app(Server.NONE)
                .yaml(LIMITED + "engine.defaults.backoff.initial: 1h")
                .with(Scheduling.class)
                .bean("reports", new Reports(nightly.hangOnce()))
                .start();
        app.awaitState(NIGHTLY, ModuleState.CRASH_LOOP_BACKOFF);

        app.context.pause();
        app.context.restart();

        awaitRuns(app, NIGHTLY, 3);
    }

    @Test
    void theRunTimeoutAlsoHoldsWhileTheJobIsPaused() {
        App app = twoJobs(LIMITED).start();
        app.runtime().stopModule(NIGHTLY);
        awaitRuns(app, MAIL, 3);

        nightly.hangOnce();
        eventually(
                () -> assertThatCode(() -> app.runtime().triggerModule(NIGHTLY)).doesNotThrowAnyException());

        eventually(() -> assertThat(nightly.interrupts).hasValue(1));
        assertThat(app.module(NIGHTLY).state()).isEqualTo(ModuleState.STOPPED);
    }
}

package dev.engineruntime.spring.internal.work.scheduled;

import static dev.engineruntime.spring.fixture.App.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.JobsFixture;
import dev.engineruntime.spring.fixture.Server;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.scheduling.concurrent.ThreadPoolTaskScheduler;
import org.springframework.scheduling.config.ScheduledTaskHolder;
import org.springframework.scheduling.support.TaskUtils;
import tools.jackson.databind.JsonNode;

class WatchedJobsTest extends JobsFixture {

    @OnEachStack
    void aHungJobIsSlowAndSaysWhereAndTheJobBehindItIsLate(Server server) {
        App app = twoJobs(server, IMPATIENT + "engine.web.show-messages: true").start();
        awaitRuns(app, MAIL, 1);
        nightly.hangOnce();

        awaitWork(app, NIGHTLY, entry -> entry.has("waitingAt"));
        awaitWork(app, MAIL, "LATE");
        JsonNode report = app.get("/engine/work").json().get("work");

        assertThat(report.get(0).get("id").asString()).isEqualTo(NIGHTLY);
        assertThat(report.get(0).get("state").asString()).isEqualTo("SLOW");
        assertThat(report.get(0).get("kind").asString()).isEqualTo("scheduled");
        assertThat(report.get(0).get("description").asString()).isEqualTo("20ms after each run");
        assertThat(report.get(0).get("waitingAt").asString()).matches(".*Steerable.waitHere\\(Steerable.java:\\d+\\)");
        assertThat(report.get(0).get("adoptWith").asString()).isEqualTo("engine.modules.reports-nightly.adopt=true");
        assertThat(report.get(1).get("id").asString()).isEqualTo(MAIL);
        assertThat(report.get(1).get("blockedBy").asString()).isEqualTo(NIGHTLY);
        assertThat(app.get("/health/live").status()).isEqualTo(200);
        assertThat(app.get("/health/ready").status()).isEqualTo(200);
        assertThat(app.runtime().status().modules()).isEmpty();
        assertThat(nightly.interrupts).hasValue(0);

        nightly.release();
        awaitWork(app, NIGHTLY, "OK");
        awaitWork(app, MAIL, "OK");
    }

    @Test
    void aJobIsFailingAfterThreeThrowsWithOneEventAndNoSecret() {
        App app = twoJobs("").start();
        awaitRuns(app, NIGHTLY, 1);
        nightly.toThrow = new IllegalStateException("no login with password=hunter2");

        awaitWork(app, NIGHTLY, "FAILING");
        JsonNode failing = awaitRuns(app, NIGHTLY, 10);
        assertThat(failing.get("message").asString())
                .contains("IllegalStateException: no login")
                .doesNotContain("hunter2");
        assertThat(failing.get("consecutiveFailures").asLong())
                .isEqualTo(failing.get("failures").asLong())
                .isGreaterThan(10);
        assertThat(Instant.parse(failing.get("lastSuccessAt").asString()))
                .isBefore(Instant.parse(failing.get("lastRunAt").asString()));

        nightly.toThrow = null;
        assertThat(awaitWork(app, NIGHTLY, "OK").get("consecutiveFailures").asInt())
                .isZero();
        eventually(() -> assertThat(stateChanges(app, NIGHTLY)).containsExactly("FAILING", "OK"));
        assertThat(stateChanges(app, MAIL)).isEmpty();
    }

    @Test
    void metersFollowTheState() {
        App app = twoJobs("").start();
        MeterRegistry meters = app.context.getBean(MeterRegistry.class);
        Function<String, Double> state = name -> meters.get("engine.work.state")
                .tags("work", NIGHTLY, "kind", "scheduled", "state", name)
                .gauge()
                .value();
        Predicate<String> exists = name -> meters.find("engine.work.state")
                        .tags("work", NIGHTLY, "state", name)
                        .gauge()
                != null;
        awaitRuns(app, NIGHTLY, 1);
        eventually(() -> assertThat(exists.test("OK")).isTrue());
        assertThat(state.apply("OK")).isEqualTo(1);

        nightly.toThrow = new IllegalStateException();
        eventually(() -> assertThat(exists.test("FAILING")).isTrue());

        assertThat(List.of(state.apply("OK"), state.apply("FAILING"))).containsExactly(0.0, 1.0);
        assertThat((long) meters.get("engine.work.last.success")
                        .tag("work", NIGHTLY)
                        .gauge()
                        .value())
                .isEqualTo(Instant.parse(work(app, NIGHTLY).get("lastSuccessAt").asString())
                        .getEpochSecond());
    }

    @Test
    void textIsHiddenFromWhoMayNotSeeMessages() {
        App app = twoJobs(Server.TOMCAT, IMPATIENT).start();
        nightly.hangOnce();
        awaitWork(app, NIGHTLY, entry -> entry.has("waitingAt"));
        eventually(() -> assertThat(stateChanges(app, NIGHTLY)).contains("SLOW"));

        App.Answer answer = app.get("/engine/work");

        assertThat(Stream.of("message", "description", "waitingAt").map(field -> answer.at("/work/0/" + field)))
                .allMatch(text -> text.startsWith("Hidden"));
        assertThat(app.get("/engine/runtime-story").body())
                .contains("work_changed")
                .doesNotContain("Steerable");
    }

    @Test
    void aScheduleThatAnErrorHandlerEndsIsDeadAndOneThatIsCancelledIsOff() {
        ThreadPoolTaskScheduler scheduler = new ThreadPoolTaskScheduler();
        scheduler.setErrorHandler(TaskUtils.LOG_AND_PROPAGATE_ERROR_HANDLER);
        App app = twoJobs("").bean("taskScheduler", scheduler).start();

        nightly.toThrow = new IllegalStateException("fatal");
        app.context.getBean(ScheduledTaskHolder.class).getScheduledTasks().stream()
                .filter(task -> task.toString().endsWith(".send"))
                .forEach(task -> task.cancel());

        assertThat(awaitWork(app, NIGHTLY, "DEAD").get("message").asString()).contains("IllegalStateException: fatal");
        assertThat(awaitWork(app, MAIL, "OFF").get("message").asString()).isEqualTo("It has been cancelled");
    }

    @Test
    void oneEntryHasLimitsOfItsOwn() {
        App app = twoJobs("engine.watch.work: {REPORTS_nightly.slow-after: 100ms, mial-send.late-after: 1s}")
                .start();
        nightly.hangOnce();

        awaitWork(app, NIGHTLY, "SLOW");

        assertThat(work(app, MAIL).get("state").asString()).isEqualTo("OK");
        assertThat(warnings(app)).singleElement().asString().contains("engine.watch.work.mial-send", "mail-send");
    }

    @Test
    void withWatchingOffNothingIsListedOrWrapped() {
        AtomicReference<String> stack = new AtomicReference<>();
        App app = scheduling("engine.watch.enabled: off")
                .bean("reports", new Reports(() -> stack.set(Arrays.toString(new Throwable().getStackTrace()))))
                .start();

        eventually(() -> assertThat(stack.get()).contains("nightly"));

        assertThat(stack.get()).doesNotContain("Schedule$Watched");
        assertThat(allWork(app)).isEmpty();
    }

    @Test
    void withWatchingOffOnlyAdoptedWorkIsListed() {
        App app = twoJobs("engine: {watch.enabled: false, modules.mail-send.adopt: true}")
                .start();

        awaitRuns(app, MAIL, 1);

        assertThat(allWork(app))
                .singleElement()
                .matches(entry -> entry.get("adopted").asBoolean() && !entry.has("adoptWith"));
    }

    @Test
    void anUnknownKeyUnderWatchOnlyWarns() {
        assertThat(warnings(twoJobs("engine.watch.folder: /data").start()))
                .singleElement()
                .asString()
                .contains("engine.watch.folder");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            engine.watch.interval: 0s                                          | engine.watch.interval | zero
            engine.watch.slow-after: soon                                      | engine.watch.slow-after | soon
            engine.watch.work.x.late-after: -1s                                | engine.watch.work.x.late-after | negative
            engine.adopt.kinds: sheduled                                       | engine.adopt.kinds | scheduled
            engine.defaults.run-timeout: 0s                                    | engine.defaults.run-timeout | zero
            'engine.modules.mail-send: {adopt: true, run-timeout: 0s}'         | engine.modules.mail-send.run-timeout | zero
            'engine.modules.not-yet: {adopt: true, max-restarts: 0}'           | engine.modules.not-yet.max-restarts | never
            'engine.modules.mail-send: {adopt: true, heartbeat-timeout: 1s}'   | engine.modules.mail-send.heartbeat-timeout | run-timeout
            engine.modules.plain.run-timeout: 1s                               | engine.modules.plain.run-timeout | heartbeat-timeout
            """)
    void aBadValueStopsTheStartup(String yaml, String key, String hint) {
        App app = app(Server.NONE)
                .yaml(yaml)
                .with(Scheduling.class)
                .bean("mail", new Mail(mail))
                .module("plain", new Traced());

        assertThat(app.startupError()).contains(key, hint, "application.yml");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            engine.adopt.kinds: kafka                   | no such work to adopt. What there is can be adopted with engine.adopt.kinds=scheduled
            engine.adopt.kinds: executor                | executors cannot be adopted
            engine.adopt.listeners: true                | no Kafka or JMS listener. What there is can be adopted with engine.adopt.kinds=scheduled
            engine.modules.task-scheduler.adopt: true   | Adopt the work in its place, with engine.adopt.kinds=scheduled
            engine.modules.mail-send.run-timeout: 1s    | add engine.modules.mail-send.adopt=true
            engine.modules.mail-sent.adopt: true        | 'mail-send'
            """)
    void aSettingThatComesToNothingSaysWhatToDoInstead(String yaml, String advice) {
        assertThat(warnings(twoJobs(yaml).start())).singleElement().asString().contains(advice);
    }
}

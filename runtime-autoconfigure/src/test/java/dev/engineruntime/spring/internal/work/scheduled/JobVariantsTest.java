package dev.engineruntime.spring.internal.work.scheduled;

import static dev.engineruntime.spring.fixture.App.eventually;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.engineruntime.CommandRefusedException;
import dev.engineruntime.EngineFailure;
import dev.engineruntime.ModuleStatus;
import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.JobsFixture;
import dev.engineruntime.spring.fixture.Steerable;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Lazy;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.annotation.EnableAsync;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.scheduling.annotation.SchedulingConfigurer;
import org.springframework.scheduling.concurrent.SimpleAsyncTaskScheduler;
import org.springframework.scheduling.concurrent.ThreadPoolTaskScheduler;
import org.springframework.scheduling.config.FixedDelayTask;
import org.springframework.scheduling.config.ScheduledTask;
import org.springframework.scheduling.config.ScheduledTaskRegistrar;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;

/** The many ways in which Spring schedules a job. */
class JobVariantsTest extends JobsFixture {

    private static final String CURED = "engine.adopt.kinds: scheduled\nengine.defaults.run-timeout: 1s\n";

    @Test
    void aMethodIsOneJobWhateverItsSchedulesAndEachBeanHasItsOwn() {
        class Twice {

            @Scheduled(fixedRate = 1, timeUnit = TimeUnit.HOURS)
            @Scheduled(cron = "0 0 3 29 2 *")
            void sync() {}

            @Scheduled(initialDelay = 1)
            void warmUp() {}

            @Scheduled(cron = "-")
            void disabled() {}
        }
        App app = scheduling("")
                .bean("east", new Twice())
                .bean("west", new Twice())
                .start();

        assertThat(awaitWork(
                                app,
                                "east-sync",
                                entry -> entry.get("runs").asInt() == 1 && entry.hasNonNull("description"))
                        .get("description")
                        .asString())
                .isEqualTo("Cron 0 0 3 29 2 *; Every 1h");
        assertThat(awaitWork(app, "west-warmUp", "OFF").get("message").asString())
                .isEqualTo("It has no further run");
        assertThat(idsOfJobs(app)).containsExactlyInAnyOrder("east-sync", "west-sync", "east-warmUp", "west-warmUp");
    }

    @Test
    void aJobStaysOnTheSchedulerThatItNames() {
        record Apart(Runnable body) {

            @Scheduled(fixedDelay = 20, scheduler = "other")
            void poll() {
                body.run();
            }
        }
        ThreadPoolTaskScheduler usual = new ThreadPoolTaskScheduler();
        ScheduledExecutorService other = Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "other"));
        App app = scheduling(IMPATIENT)
                .bean("taskScheduler", usual)
                .bean("other", other)
                .bean("reports", new Reports(nightly))
                .bean("apart", new Apart(mail))
                .start();
        nightly.hangOnce();

        awaitWork(app, NIGHTLY, "SLOW");
        awaitRuns(app, "apart-poll", 5);

        assertThat(mail.threads).containsExactly("other");
        nightly.release();
        app.close();
        other.shutdown();
    }

    @Test
    void aConfigurersTasksOnItsOwnSchedulerAreNamedAndAdoptedOnceTheyAppear() {
        ThreadPoolTaskScheduler own = new ThreadPoolTaskScheduler();
        own.initialize();
        Tasks tasks = new Tasks(registrar -> {
            registrar.setScheduler(own);
            registrar.addFixedDelayTask(() -> mail.run(), ofMillis(20));
            registrar.addFixedDelayTask(nightly, ofMillis(20));
        });
        App app = scheduling(CURED + "engine.modules.steerable-run.max-restarts: 5")
                .bean("tasks", tasks)
                .start();
        assertThat(app.runtime().status().modules())
                .extracting(ModuleStatus::id)
                .containsExactly("jobVariantsTest-task-1", "steerable-run");
        assertThat(warnings(app)).isEmpty();

        nightly.hangOnce().awaitHang();
        awaitRuns(app, "steerable-run", 3);

        assertThat(nightly.interrupts).hasValue(1);
        assertThat(app.context
                        .getBean(MeterRegistry.class)
                        .find("engine.module.up")
                        .tag("module", "steerable-run")
                        .gauge())
                .isNotNull();
        app.close();
        own.shutdown();
    }

    @Test
    void aTaskThatIsCancelledAndScheduledAgainKeepsItsEntry() {
        AtomicReference<ScheduledTaskRegistrar> kept = new AtomicReference<>();
        App app = scheduling("").bean("tasks", new Tasks(kept::set)).start();

        for (int delay : List.of(20, 30)) {
            ScheduledTask task =
                    kept.get().scheduleFixedDelayTask(new FixedDelayTask(nightly, ofMillis(delay), Duration.ZERO));
            awaitWork(
                    app,
                    "steerable-run",
                    entry -> entry.path("description").asString().startsWith(delay + "ms"));
            awaitRuns(app, "steerable-run", 2);
            task.cancel();
            awaitWork(app, "steerable-run", "OFF");
        }
        kept.get().getScheduler().schedule(mail, Instant.now());
        eventually(() -> assertThat(mail.begun).hasValue(1));

        assertThat(idsOfJobs(app)).containsExactly("steerable-run");
    }

    @Test
    void aTriggerThatThrowsLeavesItsJobDeadUntilItIsRestarted() {
        App app = scheduling(CURED)
                .bean(
                        "tasks",
                        new Tasks(registrar -> registrar.addTriggerTask(nightly, context -> {
                            mail.run();
                            return Instant.now().plusMillis(20);
                        })))
                .start();

        mail.toThrow = new IllegalStateException("no cron in the database");
        eventually(() -> assertThat(app.module("steerable-run").lastFailure())
                .extracting(EngineFailure::message)
                .isEqualTo("no cron in the database"));
        mail.toThrow = null;

        awaitRuns(app, "steerable-run", 3);
    }

    @Test
    void aLazyBeansJobIsFoundOnceTheBeanExistsAndIsNeverMadeForIt() {
        App app = scheduling(CURED)
                .bean("body", nightly.hangOnce())
                .with(LazyReports.class)
                .start();
        assertThat(idsOfJobs(app)).isEmpty();

        app.context.getBean("reports");

        awaitRuns(app, NIGHTLY, 3);
        assertThat(nightly.interrupts).hasValue(1);
        assertThat(idsOfJobs(app)).containsExactly(NIGHTLY);
    }

    @Test
    void withAThreadForEachRunOnlyJobsWithAFixedDelayBlockEachOther() {
        Steerable third = new Steerable();
        App app = twoJobs(IMPATIENT)
                .bean("taskScheduler", new SimpleAsyncTaskScheduler())
                .bean("more", new Reports(third))
                .start();
        nightly.hangOnce();
        mail.hangOnce();

        assertThat(awaitWork(
                                app,
                                "more-nightly",
                                entry -> entry.has("blockedBy")
                                        && entry.get("blockedBy").asString().equals(NIGHTLY))
                        .get("state")
                        .asString())
                .isEqualTo("LATE");
        awaitWork(app, MAIL, "SLOW");
        assertThat(awaitRuns(app, MAIL, 5).get("state").asString()).isEqualTo("SLOW");
    }

    @Test
    void anAsyncJobIsSeenAndInterruptedOnItsExecutorsThread() {
        App app = scheduling(CURED + IMPATIENT)
                .with(Asynchronous.class)
                .bean("reports", new AsyncReports(nightly))
                .start();
        nightly.toThrow = new IllegalStateException("async");
        awaitWork(app, NIGHTLY, "FAILING");
        nightly.toThrow = null;

        nightly.hangOnce();

        eventually(() -> assertThat(nightly.interrupts).hasValue(1));
        awaitRuns(app, NIGHTLY, 3);
        assertThat(nightly.threads).allMatch(name -> name.startsWith("task-"));
        assertThat(app.module(NIGHTLY).lastFailure().kind()).isEqualTo(EngineFailure.Kind.TIMED_OUT);
    }

    @Test
    void aReactiveRunEndsWhenItsPublisherDoes() {
        Reactive jobs = new Reactive();
        App app = scheduling(CURED + IMPATIENT).bean("flow", jobs).start();
        List<String> ids = List.of("flow-blocking", "flow-free");
        ids.forEach(id -> awaitWork(app, id, entry -> entry.has("lastSuccessAt")));

        jobs.next = Mono.delay(ofMillis(5)).then(Mono.error(new IllegalStateException("later")));
        ids.forEach(id ->
                awaitWork(app, id, entry -> entry.path("message").asString().contains("IllegalStateException: later")));

        jobs.next = Mono.never();
        ids.forEach(id -> eventually(() -> assertThat(app.module(id).lastFailure())
                .extracting(EngineFailure::kind)
                .isEqualTo(EngineFailure.Kind.TIMED_OUT)));

        jobs.next = Mono.empty();
        ids.forEach(id -> awaitWork(
                app,
                id,
                entry -> entry.get("state").asString().equals("OK")
                        && entry.get("consecutiveFailures").asInt() == 0));
    }

    @Test
    void aReactiveJobWhoseObservationsAreOffSaysThatItsRunsAreNotSeen() {
        App app = scheduling("management.observations.enable.tasks: false")
                .bean("flow", new Reactive())
                .start();

        JsonNode entry = awaitWork(app, "flow-free", seen -> seen.has("message"));

        assertThat(entry.get("message").asString()).contains("not seen");
        assertThat(entry.has("lastSuccessAt")).isFalse();
    }

    @Test
    void twoClassesOfOneSimpleNameAreTwoJobs() {
        App app = scheduling("")
                .bean("com.a.Reports", new Reports(nightly))
                .bean("com.b.Reports", new Reports(mail))
                .start();

        assertThat(idsOfJobs(app)).containsExactlyInAnyOrder(NIGHTLY, "com.b.Reports-nightly");
    }

    @Test
    void theFirstRunOfATaskThatIsScheduledAgainIsSeen() {
        AtomicReference<ScheduledTaskRegistrar> kept = new AtomicReference<>();
        App app = scheduling(IMPATIENT).bean("tasks", new Tasks(kept::set)).start();
        FixedDelayTask task = new FixedDelayTask(nightly, ofMillis(20), Duration.ZERO);
        ScheduledTask first = kept.get().scheduleFixedDelayTask(task);
        awaitRuns(app, "steerable-run", 1);
        first.cancel(false);
        awaitWork(app, "steerable-run", "OFF");

        nightly.hangOnce();
        kept.get().scheduleFixedDelayTask(task);

        awaitWork(app, "steerable-run", "SLOW");
    }

    @Test
    void aSchedulerThatAnyLaterConfigurerSetsIsWatchedToo() {
        SimpleAsyncTaskScheduler own = new SimpleAsyncTaskScheduler();
        BeanFactoryPostProcessor lastOfAll = beans -> ((BeanDefinitionRegistry) beans)
                .registerBeanDefinition(
                        "late",
                        new RootBeanDefinition(Tasks.class, () -> new Tasks(registrar -> registrar.setScheduler(own))));
        App app = twoJobs("").bean("lastOfAll", lastOfAll).start();

        awaitRuns(app, NIGHTLY, 2);

        assertThat(nightly.threads).allMatch(name -> name.startsWith("SimpleAsyncTaskScheduler"));
        own.close();
    }

    @Test
    void anAsyncJobThatGetsNoThreadIsLate() {
        App app = scheduling(IMPATIENT + "spring.task.execution.pool.core-size: 1")
                .with(Asynchronous.class)
                .bean("reports", new AsyncReports(nightly))
                .start();

        app.context.getBean("applicationTaskExecutor", Executor.class).execute(mail.hangOnce());

        awaitWork(app, NIGHTLY, "LATE");
        mail.release();
        awaitWork(app, NIGHTLY, "OK");
    }

    @Test
    void aTaskWhoseRunsCannotBeSeenSaysSoAndIsNotPaused() {
        ThreadPoolTaskScheduler foreign = new ThreadPoolTaskScheduler() {};
        App app = scheduling(CURED)
                .bean("taskScheduler", foreign)
                .bean("tasks", new Tasks(registrar -> registrar.addFixedDelayTask(nightly, ofMillis(20))))
                .start();

        awaitWork(
                app,
                "steerable-run",
                entry -> entry.path("message").asString().contains("only its schedule is watched"));

        assertThat(refusalOf(() -> app.runtime().stopModule("steerable-run")))
                .isEqualTo(CommandRefusedException.Reason.UNSUPPORTED);
    }

    private static List<String> idsOfJobs(App app) {
        return allWork(app).stream()
                .filter(entry -> entry.get("kind").asString().equals("scheduled"))
                .map(entry -> entry.get("id").asString())
                .toList();
    }

    record Tasks(Consumer<ScheduledTaskRegistrar> setUp) implements SchedulingConfigurer {

        @Override
        public void configureTasks(ScheduledTaskRegistrar registrar) {
            setUp.accept(registrar);
        }
    }

    static class LazyReports {

        @Bean
        @Lazy
        Reports reports(Steerable body) {
            return new Reports(body);
        }
    }

    @EnableAsync
    static class Asynchronous {}

    static class AsyncReports {

        private final Runnable body;

        AsyncReports(Runnable body) {
            this.body = body;
        }

        @Async
        @Scheduled(fixedDelay = 20)
        public void nightly() {
            body.run();
        }
    }

    static class Reactive {

        volatile Mono<Void> next = Mono.empty();

        @Scheduled(fixedDelay = 20)
        Mono<Void> blocking() {
            return Mono.defer(() -> next);
        }

        @Scheduled(fixedRate = 50)
        Mono<Void> free() {
            return Mono.defer(() -> next);
        }
    }
}

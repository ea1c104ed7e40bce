package dev.engineruntime.spring.internal.work.quartz;

import static dev.engineruntime.spring.fixture.App.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.engineruntime.CommandRefusedException.Reason;
import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.Steerable;
import dev.engineruntime.spring.fixture.WorkFixture;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.quartz.DisallowConcurrentExecution;
import org.quartz.Job;
import org.quartz.JobBuilder;
import org.quartz.JobExecutionContext;
import org.quartz.JobKey;
import org.quartz.Scheduler;
import org.quartz.SchedulerException;
import org.quartz.SimpleScheduleBuilder;
import org.quartz.SimpleTrigger;
import org.quartz.Trigger;
import org.quartz.TriggerBuilder;
import org.quartz.TriggerKey;
import org.quartz.listeners.JobListenerSupport;
import org.quartz.listeners.SchedulerListenerSupport;
import org.quartz.utils.ConnectionProvider;
import tools.jackson.databind.JsonNode;

class QuartzJobsTest extends WorkFixture {

    private static final String ID = "invoiceJob";
    private static final String ADOPTED = "engine.adopt.kinds: quartz\nengine.defaults.run-timeout: 1s\n";

    private final Steerable body = new Steerable();
    private final Steerable constructor = new Steerable();

    @AfterEach
    void releaseJob() {
        body.release();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aTriggerInErrorIsDeadWithItsCauseAndARestartRevivesIt(boolean inDatabase) throws Exception {
        App app = quartz(ADOPTED, inDatabase).start();
        schedule(app, "customer-4711", 20);
        awaitRuns(app, ID, 2);

        constructor.toThrow = new IllegalStateException("no template");
        eventually(() -> assertThat(app.runtime().timeline())
                .anyMatch(event -> event.type().equals("work_changed")
                        && event.message().contains("dead")
                        && event.message().contains("no template")));
        constructor.toThrow = null;

        awaitRuns(app, ID, 3);
        assertThat(app.module(ID).restartCount()).isPositive();
        assertThat(allWork(app).toString() + app.runtime().timeline()).doesNotContain("4711");
    }

    @Test
    void withoutAdoptionATriggerInErrorStaysThere() throws Exception {
        App app = quartz("", false).start();
        constructor.toThrow = new IllegalStateException();
        schedule(app, "a", 20);

        awaitWork(app, ID, "DEAD");

        assertThat(scheduler(app).getTriggerState(TriggerKey.triggerKey("a"))).isEqualTo(Trigger.TriggerState.ERROR);
    }

    @Test
    void theJobsOfOneClassAreOneEntryThatCanBeSlowLateFailingAndOff() throws Exception {
        App app = quartz(
                        "engine.watch: {slow-after: 200ms, late-after: 200ms}\nspring.quartz.properties.org.quartz.threadPool.threadCount: 1",
                        false)
                .start();
        schedule(app, "a", 20);
        schedule(app, "b", 20);
        scheduler(app)
                .scheduleJob(
                        JobBuilder.newJob(OtherJob.class).build(), every(20).build());
        awaitRuns(app, ID, 2);
        awaitRuns(app, "otherJob", 1);
        assertThat(allWork(app))
                .filteredOn(entry -> entry.get("kind").asString().equals("quartz"))
                .hasSize(2);

        body.hangOnce();
        assertThat(awaitWork(app, ID, entry -> entry.has("waitingAt"))
                        .get("waitingAt")
                        .asString())
                .contains("Steerable.waitHere");
        assertThat(awaitWork(app, "otherJob", "LATE").get("blockedBy").asString())
                .isEqualTo(ID);
        body.toThrow = new IllegalStateException("no paper");
        body.release();
        assertThat(awaitWork(app, ID, "FAILING").get("message").asString()).contains("no paper");

        scheduler(app).pauseAll();
        assertThat(awaitWork(app, ID, "OFF").get("message").asString()).isEqualTo("Its triggers are paused");
    }

    @Test
    void aHungRunIsInterruptedAndQuartzsOwnPauseIsNeverUsed() throws Exception {
        App app = quartz(ADOPTED, false).start();
        AtomicInteger pauses = new AtomicInteger();
        scheduler(app).getListenerManager().addSchedulerListener(new SchedulerListenerSupport() {
            @Override
            public void triggerPaused(TriggerKey key) {
                pauses.incrementAndGet();
            }

            @Override
            public void jobPaused(JobKey key) {
                pauses.incrementAndGet();
            }
        });
        schedule(app, "a", 20);
        body.hangOnce().awaitHang();

        awaitRuns(app, ID, 3);

        assertThat(body.interrupts).hasValue(1);
        assertThat(refusalOf(() -> app.runtime().stopModule(ID))).isEqualTo(Reason.UNSUPPORTED);
        assertThat(refusalOf(() -> app.runtime().quarantineModule(ID))).isEqualTo(Reason.UNSUPPORTED);
        app.runtime().restartModule(ID);
        app.close();
        assertThat(pauses).hasValue(0);
    }

    @Test
    void aTriggerRunsTheOneJobOfItsClassAndIsRefusedWhereThereAreSeveral() throws Exception {
        App app = quartz("engine.adopt.kinds: all", false).start();
        schedule(app, "a", 3_600_000);
        JsonNode first = awaitWork(
                app,
                ID,
                entry -> entry.path("runs").asInt() == 1 && entry.get("adopted").asBoolean());
        assertThat(first.get("description").asString()).contains("InvoiceJob", "every 3600s");

        body.hangOnce();
        eventually(() -> assertThatCode(() -> app.runtime().triggerModule(ID)).doesNotThrowAnyException());
        body.awaitHang();
        assertThat(refusalOf(() -> app.runtime().triggerModule(ID))).isEqualTo(Reason.ALREADY_RUNNING);
        body.release();
        schedule(app, "b", 3_600_000);
        awaitWork(app, ID, entry -> entry.get("runs").asInt() == 3);

        assertThat(refusalOf(() -> app.runtime().triggerModule(ID))).isEqualTo(Reason.UNSUPPORTED);
    }

    @Test
    void aJobThatAThrowingListenerHasLeftBlockedIsLate() throws Exception {
        App app = quartz("engine.watch.late-after: 200ms", false).start();
        scheduler(app).getListenerManager().addJobListener(new JobListenerSupport() {
            @Override
            public String getName() {
                return "throwing";
            }

            @Override
            public void jobToBeExecuted(JobExecutionContext context) {
                throw new IllegalStateException();
            }
        });

        schedule(app, "a", 20);

        eventually(() -> assertThat(scheduler(app).getTriggerState(TriggerKey.triggerKey("a")))
                .isEqualTo(Trigger.TriggerState.BLOCKED));
        awaitWork(app, ID, "LATE");
    }

    @Test
    void aJobWhoseBeanHasItsIdIsAdoptedOnceItIsScheduled() throws Exception {
        App app = quartz("engine.modules.invoice-job.adopt: true", false)
                .bean(ID, new InvoiceJob(body, constructor))
                .start();

        schedule(app, "a", 20);

        awaitWork(app, ID, entry -> entry.path("adopted").asBoolean());
        eventually(() -> assertThat(warnings(app)).isEmpty());
    }

    private App quartz(String yaml, boolean inDatabase) throws SQLException {
        App app = watching(yaml).using("quartz").bean("body", body).bean("constructor", constructor);
        // Quartz notices a trigger that was reset only when it next looks, by default after 30 s.
        app.set("spring.quartz.properties.org.quartz.scheduler.idleWaitTime=1000");
        if (!inDatabase) {
            return app;
        }
        String url = "jdbc:h2:mem:" + UUID.randomUUID() + ";DB_CLOSE_DELAY=-1";
        try (Connection connection = DriverManager.getConnection(url)) {
            connection
                    .createStatement()
                    .execute("RUNSCRIPT FROM 'classpath:org/quartz/impl/jdbcjobstore/tables_h2.sql'");
        }
        String keys = "spring.quartz.properties.org.quartz.";
        return app.set(
                keys + "jobStore.class=org.quartz.impl.jdbcjobstore.JobStoreTX",
                keys + "jobStore.dataSource=test",
                keys + "dataSource.test.connectionProvider.class=" + Database.class.getName(),
                keys + "dataSource.test.url=" + url);
    }

    private static Scheduler scheduler(App app) {
        return app.context.getBean(Scheduler.class);
    }

    private static void schedule(App app, String key, long millis) throws SchedulerException {
        scheduler(app)
                .scheduleJob(
                        JobBuilder.newJob(InvoiceJob.class).withIdentity(key).build(),
                        every(millis).withIdentity(key).build());
    }

    private static TriggerBuilder<SimpleTrigger> every(long millis) {
        return TriggerBuilder.newTrigger()
                .withSchedule(SimpleScheduleBuilder.simpleSchedule()
                        .withIntervalInMilliseconds(millis)
                        .repeatForever());
    }

    @DisallowConcurrentExecution
    public static class InvoiceJob implements Job {

        private final Runnable body;

        public InvoiceJob(Steerable body, Steerable constructor) {
            this.body = body;
            constructor.run();
        }

        @Override
        public void execute(JobExecutionContext context) {
            body.run();
        }
    }

    public static class OtherJob implements Job {

        @Override
        public void execute(JobExecutionContext context) {}
    }

    public static class Database implements ConnectionProvider {

        private String url;

        public void setUrl(String url) {
            this.url = url;
        }

        @Override
        public Connection getConnection() throws SQLException {
            return DriverManager.getConnection(url);
        }

        @Override
        public void initialize() {}

        @Override
        public void shutdown() {}
    }
}

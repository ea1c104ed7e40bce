package differential;

import java.util.List;
import java.util.stream.Stream;

/** Applications with background work beside agents, tracing and mocks. Readings are frequent, so that growth shows. */
final class WatchedApplications {

    private static final String OFTEN = "engine.watch.interval=20ms";
    private static final String NO_GROWTH = "200 \\[([\\w ]+ grew by 0(, )?){6}]";

    private WatchedApplications() {}

    static Stream<Application> all() {
        return Stream.of(underTheAgent(), traced(), mocked());
    }

    private static Application underTheAgent() {
        Libraries libraries = new Libraries(
                Libraries.OLDEST_BOOT, List.of("starter-webmvc", "starter-actuator", "starter-kafka", "starter-amqp"));
        return working(new Application(
                        "Jobs and listeners under the OpenTelemetry agent on the oldest Boot", libraries))
                .launchedBy(
                        "-javaagent:" + System.getProperty("agent"),
                        "-Dotel.traces.exporter=console",
                        "-Dotel.metrics.exporter=none",
                        "-Dotel.logs.exporter=none",
                        "ordinary.Main")
                .traces(40, "CountedJobs.tick INTERNAL")
                .traces(12, "orders process CONSUMER");
    }

    private static Application traced() {
        return working(new Application(
                        "Jobs and listeners with Micrometer Tracing, the refresh scope and a default handler",
                        "starter-webmvc",
                        "starter-actuator",
                        "starter-kafka",
                        "starter-rabbitmq",
                        "micrometer-tracing-brave",
                        "io.micrometer:micrometer-tracing-bridge-brave",
                        "org.springframework.cloud:spring-cloud-context:5.1.0"))
                .parts("PrintedSpans", "Refreshed", "HandMade")
                .set(
                        "early-handler=true",
                        "management.tracing.sampling.probability=1",
                        "spring.kafka.listener.observation-enabled=true",
                        "spring.kafka.template.observation-enabled=true",
                        "spring.rabbitmq.listener.simple.observation-enabled=true",
                        "spring.rabbitmq.template.observation-enabled=true")
                .traces(40, "task countedJobs.tick null")
                .traces(6, "refunds process CONSUMER child")
                .keeps("POST /refresh", "200 made while unused \\[], and by use \\[rates, exports]")
                .keeps(
                        "POST /deaths",
                        "200 The early default handler got reader.*late default.*early default.*sweeper.*");
    }

    private static Application mocked() {
        return new Application(
                        "A test with mocks and spies, and hand-made threads",
                        "starter-webmvc",
                        "starter-actuator",
                        "starter-test",
                        "org.springframework.kafka:spring-kafka")
                .launchedBy("ordinary.WithMocks")
                .parts("HandMade")
                .set(OFTEN)
                .keeps(
                        "POST /deaths",
                        "200 Exception in thread .reader.*writer's handler.*group's handler.*thread .member.*"
                                + "thread .timer.*pool's task threw.*late default handler got sweeper[^\\n]*\\n")
                .gains("GET /engine/work", "200 .*-reader\",[^}]*DEAD.*")
                .keeps("GET /calls", "200 .*ThreadPoolExecutor.purge.*");
    }

    private static Application working(Application application) {
        return application
                .parts("CountedJobs", "Listeners")
                .set(OFTEN)
                .keeps("POST /round", NO_GROWTH)
                .keeps("POST /restart", "200 restarted")
                .keeps("POST /round", NO_GROWTH)
                .keeps("GET /ticks", "200 ended: true, depths of the stack: 1")
                .gains("GET /engine/work", "200 .*-tick\",[^}]*\"runs\":40,.*")
                .gains("GET /engine/work", "200 .*-mail\",[^}]*\"runs\":41,.*")
                .gains("GET /engine/work", "200 (.*\"id\":\"(kafka|rabbit)-\\w+\",[^}]*\"OK\"[^}]*\"runs\":6,){4}.*");
    }
}

package dev.engineruntime.spring;

import static dev.engineruntime.spring.fixture.App.eventually;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.engineruntime.CheckedModule;
import dev.engineruntime.DrainParticipant;
import dev.engineruntime.EngineClock;
import dev.engineruntime.EngineModule;
import dev.engineruntime.ModuleHealth;
import dev.engineruntime.ModuleTask;
import dev.engineruntime.RuntimeState;
import dev.engineruntime.internal.report.EventType;
import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.AppFixture;
import dev.engineruntime.spring.fixture.Baseline;
import dev.engineruntime.spring.fixture.ManualLifecycle;
import dev.engineruntime.spring.fixture.Server;
import dev.engineruntime.spring.fixture.WorkFixture;
import dev.engineruntime.spring.internal.modules.ModuleBeansTest;
import dev.engineruntime.spring.internal.web.SecurityTest;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.context.annotation.Bean;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.util.FileSystemUtils;
import tools.jackson.databind.JsonNode;

class CompatibilityTest extends AppFixture {

    private static final List<Class<?>> IMPLEMENTED_BY_USERS = List.of(
            EngineModule.class,
            CheckedModule.class,
            ModuleTask.class,
            EngineClock.class,
            EngineClock.Scheduled.class,
            DrainParticipant.class,
            BackgroundWork.class,
            BackgroundWork.Source.class,
            BackgroundWork.Adoptable.class,
            BackgroundWork.Job.class);

    @TempDir
    Path stories;

    @Test
    void theJavaApi() throws Exception {
        List<String> facts = new ArrayList<>();
        for (JavaClass found : new ClassFileImporter()
                .withImportOption(new ImportOption.DoNotIncludeTests())
                .importPackages("dev.engineruntime")) {
            Class<?> type = found.getPackageName().contains(".internal") ? null : found.reflect();
            if (type != null && Modifier.isPublic(type.getModifiers())) {
                facts.addAll(describe(type));
            }
        }
        Baseline.check(
                "java-api.txt",
                facts.stream().map(fact -> fact.replace("java.lang.", "").replace("dev.engineruntime.", "")));
    }

    @Test
    void theReportFieldsAndMeters() throws IOException {
        class Degraded extends Traced implements CheckedModule {
            @Override
            public ModuleHealth check() {
                return ModuleHealth.degraded("slow");
            }
        }
        App app = app(Server.TOMCAT)
                .using("security")
                .with(SecurityTest.Users.class, SignedIn.class, ModuleBeansTest.Prototypes.class)
                .bean("clock", clock)
                .module("a", new Degraded())
                .module("b", new Traced())
                .bean("endless", new Endless())
                .set("engine.drain.request-timeout=0")
                .bean("idle", new ManualLifecycle())
                .bean("work", new EveryField("watched"))
                .bean("adopted", new EveryField("adopted"))
                .yaml("""
                management.endpoint: {engine.access: unrestricted, health.show-details: always}
                engine:
                  failure-policy: {startup-readiness-delay: 1s, manual-restart-backoff: 1s, shutdown-liveness-grace-period: 1s}
                  defaults: {version: v, heartbeat-timeout: 1h, budget: {max-restarts: 1, window: 1h}, escalation: quarantine-scope, give-up-on: java.lang.Error}
                  groups.g.strategy: one-for-one
                  modules: {a.tags: g, worker.replicas: 1, missing.required: false, idle.adopt: true, adopted: {adopt: true, run-timeout: 1h}}
                """)
                .start();
        awaitWatchedWork(app);
        Set<String> fields = new TreeSet<>();
        addThoseOfPreviousRuns(fields);
        addThoseOfTheLastResort(fields);
        for (Runnable step : List.<Runnable>of(
                () -> {},
                () -> crash("b"),
                () -> clock.advance(ofSeconds(1)),
                () -> crash("b"),
                () -> app.runtime().stop())) {
            step.run();
            Stream.of(
                            "/actuator/engine",
                            "/engine/status",
                            "/engine/failure-policy",
                            "/engine/runtime-story",
                            "/engine/diagnostics",
                            "/engine/work",
                            "/engine/admit/b",
                            "/health/ready",
                            "/actuator/health/engine/b")
                    .forEach(path -> flatten(
                            path + " ", app.get(path, SecurityTest.OPERATOR).json(), fields));
            if (app.runtime().status().state() == RuntimeState.FAILED) {
                flatten(
                        "POST 409 ",
                        app.post("/engine/restart", "{\"reason\": \"r\"}", SecurityTest.OPERATOR)
                                .json(),
                        fields);
            }
        }
        Stream<String> events = Stream.of(EventType.values()).map(type -> "event " + type.code());
        // The story's status is the status report itself.
        Baseline.check(
                "reports.txt",
                Stream.of(
                                fields.stream().filter(field -> !field.startsWith("/engine/runtime-story .status.m")),
                                metersOf(app),
                                events)
                        .flatMap(facts -> facts));
    }

    private static void awaitWatchedWork(App app) {
        WorkFixture.awaitWork(app, "watched", "LATE");
        eventually(() -> assertThat(WorkFixture.stateChanges(app, "watched")).isNotEmpty());
        eventually(() -> assertThat(app.context
                        .getBean(MeterRegistry.class)
                        .find("engine.work.state")
                        .gauge())
                .isNotNull());
    }

    private static Stream<String> metersOf(App app) {
        return app.context.getBean(MeterRegistry.class).getMeters().stream()
                .map(Meter::getId)
                .filter(id -> id.getName().startsWith("engine."))
                .map(id -> "meter " + id.getName() + " " + id.getType() + " "
                        + id.getTags().stream().map(tag -> tag.getKey()).toList());
    }

    private void addThoseOfTheLastResort(Set<String> fields) {
        CompletableFuture<Void> answer = new CompletableFuture<>();
        CountDownLatch started = new CountDownLatch(1);
        Thread dying = new Thread(() -> {
            catchThrowable(started::await);
            throw new IllegalStateException("dead");
        });
        dying.setUncaughtExceptionHandler((thread, thrown) -> {});
        dying.start();
        try (App app = app(Server.TOMCAT)
                .bean("dying", dying)
                .yaml(
                        "engine: {watch.interval: 50ms, watch.ignore: org.awaitility, last-resort.hung-after: 100ms, web.show-messages: true}")
                .start()) {
            WorkFixture.awaitWork(app, "dying", "OK");
            started.countDown();
            eventually(() -> assertThat(WorkFixture.stateChanges(app, "dying")).contains("DEAD"));

            ExecutorService pool = Executors.newSingleThreadExecutor();
            pool.execute(() -> answer.join());
            pool.shutdown();
            eventually(() -> assertThat(app.runtime().timeline())
                    .anyMatch(event -> event.type().equals("last_resort")));
            Stream.of("/engine/work", "/engine/runtime-story")
                    .forEach(path -> flatten(path + " ", app.get(path).json(), fields));
            metersOf(app).forEach(fields::add);
        } finally {
            answer.complete(null);
        }
    }

    // Their events and failures are those of the present run.
    private void addThoseOfPreviousRuns(Set<String> fields) throws IOException {
        FileSystemUtils.copyRecursively(Path.of("src/test/resources/story-version-1"), stories);
        try (App app =
                app(Server.TOMCAT).set("engine.story.directory=" + stories).start()) {
            app.get("/engine/runtime-story")
                    .json()
                    .at("/previousRuns/0")
                    .forEachEntry((name, value) ->
                            fields.add("/engine/runtime-story .previousRuns[]." + name + " " + value.getNodeType()));
        }
    }

    private static List<String> describe(Class<?> type) {
        List<String> facts = new ArrayList<>(List.of(type.toGenericString()));
        Stream.concat(Stream.ofNullable(type.getSuperclass()), Stream.of(type.getInterfaces()))
                .filter(above -> above != Object.class && !above.getName().contains(".internal."))
                .forEach(above -> facts.add(type.getName() + " is a " + above.getName()));
        Stream.of(type.getFields()).map(Field::toGenericString).forEach(facts::add);
        Stream.of(type.getConstructors()).map(Constructor::toGenericString).forEach(facts::add);
        Stream.of(type.getDeclaredMethods())
                .filter(method -> Modifier.isPublic(method.getModifiers()) && !method.isSynthetic())
                .forEach(method -> facts.add(
                        (method.getAnnotatedReturnType().isAnnotationPresent(Nullable.class) ? "@Nullable " : "")
                                + method.toGenericString()));
        // One line for all, so that a further abstract method takes the line away.
        if (IMPLEMENTED_BY_USERS.contains(type)) {
            facts.add(type.getName() + " needs only "
                    + Stream.of(type.getMethods())
                            .filter(method -> Modifier.isAbstract(method.getModifiers()))
                            .map(Method::getName)
                            .sorted()
                            .toList());
        }
        return facts;
    }

    private static void flatten(String path, JsonNode node, Set<String> fields) {
        if (node.isObject()) {
            node.properties().forEach(field -> flatten(path + "." + field.getKey(), field.getValue(), fields));
        } else {
            fields.add(path + " " + node.getNodeType());
            node.forEach(element -> flatten(path + "[]", element, fields));
        }
    }

    /** Work that fills every field of its report. */
    record EveryField(String id, WorkRuns runs) implements BackgroundWork.Job {

        /** Stands in for a thread that waits in the application's code. */
        private static final Thread WAITING = new Thread() {
            @Override
            public StackTraceElement[] getStackTrace() {
                return new StackTraceElement[] {new StackTraceElement("shop.Reports", "nightly", "Reports.java", 1)};
            }
        };

        EveryField(String id) {
            this(id, WorkRuns.create());
            runs.begin().succeeded();
        }

        @Override
        public String kind() {
            return "test";
        }

        @Override
        public String description() {
            return "daily";
        }

        @Override
        public WorkCondition condition() {
            return WorkCondition.ok()
                    .withNextRunAt(Instant.EPOCH)
                    .withOverdueSince(Instant.EPOCH)
                    .withBlockedBy("other")
                    .withThread(WAITING);
        }

        @Override
        public void start() {}

        @Override
        public void stop() {}

        @Override
        public boolean trigger() {
            return true;
        }
    }

    static class Endless implements DrainParticipant {

        @Override
        public int inFlight() {
            return 1;
        }
    }

    static class SignedIn {

        @Bean
        SecurityFilterChain chain(HttpSecurity http) {
            return http.csrf(csrf -> csrf.disable())
                    .httpBasic(Customizer.withDefaults())
                    .authorizeHttpRequests(requests -> requests.anyRequest().authenticated())
                    .build();
        }
    }
}

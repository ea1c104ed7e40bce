package dev.engineruntime.drain;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.engineruntime.EngineEvent;
import dev.engineruntime.EngineModule;
import dev.engineruntime.EngineRuntime;
import dev.engineruntime.ModuleContext;
import dev.engineruntime.internal.host.HostedEngine;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.support.GenericApplicationContext;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** One real application, whose work goes on until the test lets it end. Every close is held to the shutdown budget. */
abstract class DrainFixture {

    static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    final Work work = new Work();
    final List<Class<?>> sources = new ArrayList<>(List.of(Root.class));
    final List<String> libraries = new ArrayList<>();
    final Map<String, Object> beans = new LinkedHashMap<>(Map.of("work", work));
    volatile ConfigurableApplicationContext context;
    volatile int port;
    EngineRuntime runtime;
    private HostedEngine engine;

    DrainFixture() {
        beans.put("store", new EngineModule() {
            @Override
            public void start(ModuleContext module) throws Exception {
                work.onStart.call();
            }

            @Override
            public void stop(ModuleContext module) throws Exception {
                work.onStop.call();
                work.trace.add("module stopped");
            }
        });
    }

    /** The timeouts are long unless a test sets them, so a wait that should not happen fails the test. */
    @SuppressWarnings("unchecked")
    void start(Stack stack, String... properties) {
        SpringApplication application = new SpringApplication(sources.toArray(Class[]::new));
        Map<String, Object> defaults = stack.settings(libraries.toArray(String[]::new));
        defaults.put("engine.drain.request-timeout", "150s");
        application.setDefaultProperties(defaults);
        application.setRegisterShutdownHook(false);
        application.addInitializers((GenericApplicationContext made) -> {
            context = made;
            beans.forEach((name, bean) -> made.registerBean(name, (Class<Object>) bean.getClass(), () -> bean));
        });
        application.run(Stream.of(properties).map(property -> "--" + property).toArray(String[]::new));
        port = context.getEnvironment().getProperty("local.server.port", Integer.class, 0);
        engine = context.getBean(HostedEngine.class);
        runtime = engine.runtime();
    }

    /** A request ends a moment after its client has the answer, and on a manual clock the drain counts only once. */
    void awaitInFlight(int requests) {
        eventually(() -> assertThat(context.getBean(HostedEngine.class).gate().inFlight())
                .isEqualTo(requests));
    }

    CompletableFuture<Void> beginClose() {
        Duration budget = budget().values().stream().reduce(Duration.ZERO, Duration::plus);
        return inBackground(() -> {
            long began = System.nanoTime();
            context.close();
            // What does not wait, such as closing the server, still takes a moment on a busy machine.
            assertThat(Duration.ofNanos(System.nanoTime() - began)).isLessThan(budget.plusSeconds(5));
        });
    }

    CompletableFuture<Void> beginStop() {
        return inBackground(runtime::stop);
    }

    JsonNode diagnostics() {
        return JsonMapper.shared()
                .readTree(JsonMapper.shared()
                        .writeValueAsString(engine.reports().diagnostics().map()));
    }

    Map<String, Duration> budget() {
        Map<String, Duration> steps = new LinkedHashMap<>();
        diagnostics()
                .get("shutdownBudget")
                .forEach(step -> steps.put(
                        step.get("step").asString(),
                        Duration.parse(step.get("duration").asString())));
        return steps;
    }

    /** Waits until the drain holds the module for this work. */
    void awaitDraining(String kind, int count) {
        eventually(() -> assertThat(diagnostics().get("draining"))
                .anyMatch(wait -> wait.get("participant").asString().equals(kind)
                        && wait.get("count").asInt() == count
                        && !wait.get("gaveUp").asBoolean()));
        assertThat(work.trace).doesNotContain("module stopped");
    }

    List<String> events(String type) {
        return runtime.timeline().stream()
                .filter(event -> event.type().equals(type))
                .map(EngineEvent::message)
                .toList();
    }

    HttpRequest request(String path) {
        return HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path))
                .build();
    }

    CompletableFuture<HttpResponse<String>> get(String path) {
        return HTTP.sendAsync(request(path), HttpResponse.BodyHandlers.ofString());
    }

    static <T> T soon(Future<T> result) throws Exception {
        return result.get(60, TimeUnit.SECONDS);
    }

    static void eventually(ThrowingRunnable assertion) {
        Awaitility.await().atMost(ofSeconds(60)).pollInterval(ofMillis(10)).untilAsserted(assertion);
    }

    static CompletableFuture<Void> inBackground(Runnable task) {
        CompletableFuture<Void> result = new CompletableFuture<>();
        return result.completeAsync(
                () -> {
                    task.run();
                    return null;
                },
                step -> new Thread(step).start());
    }

    @AfterEach
    void closeApplication() throws Exception {
        work.release.complete(null);
        if (context != null && context.isActive()) {
            soon(engine == null ? inBackground(context::close) : beginClose());
        }
    }

    static class Work {

        final List<String> trace = new CopyOnWriteArrayList<>();
        final CompletableFuture<Void> release = new CompletableFuture<>();
        final AtomicInteger begun = new AtomicInteger();
        volatile Callable<?> onStart = () -> null;
        volatile Callable<?> onStop = () -> null;

        /** Blocks until the test releases it. */
        String slow(String name) {
            begun.incrementAndGet();
            try {
                release.get();
                trace.add(name);
            } catch (InterruptedException | ExecutionException cut) {
                trace.add(name + " was interrupted");
            }
            return name;
        }

        void awaitBegun(int count) {
            eventually(() -> assertThat(begun).hasValueGreaterThanOrEqualTo(count));
        }
    }

    @Retention(RetentionPolicy.RUNTIME)
    @ParameterizedTest
    @EnumSource(value = Stack.class, names = "NO_WEB", mode = EnumSource.Mode.EXCLUDE)
    @interface OnEveryServer {}

    @Retention(RetentionPolicy.RUNTIME)
    @ParameterizedTest
    @EnumSource(
            value = Stack.class,
            names = {"TOMCAT", "JETTY", "WEBFLUX"})
    @interface OnMainServers {}

    @Retention(RetentionPolicy.RUNTIME)
    @ParameterizedTest
    @EnumSource(
            value = Stack.class,
            names = {"TOMCAT", "WEBFLUX"})
    @interface OnBothStacks {}

    @EnableAutoConfiguration
    static class Root {}
}

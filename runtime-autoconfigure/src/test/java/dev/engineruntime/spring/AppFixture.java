package dev.engineruntime.spring;

import static java.time.Duration.ofSeconds;

import dev.engineruntime.EngineModule;
import dev.engineruntime.ModuleContext;
import dev.engineruntime.testing.ManualClock;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Closes the applications that a test has made. */
abstract class AppFixture {

    final ManualClock clock = new ManualClock();
    final List<String> trace = new CopyOnWriteArrayList<>();
    final CountDownLatch release = new CountDownLatch(1);
    private final List<App> apps = new ArrayList<>();
    private final Map<String, ModuleContext> contexts = new ConcurrentHashMap<>();

    App app(Server server) {
        App app = new App(server);
        apps.add(app);
        return app;
    }

    /** No web server, the manual clock, and a traced module for each id. */
    App clocked(String yaml, String... ids) {
        App app = app(Server.NONE).yaml(yaml).bean("clock", clock);
        Stream.of(ids).forEach(id -> app.module(id, new Traced()));
        return app;
    }

    void crash(String id, Throwable cause) {
        contexts.get(id).fail(cause);
        clock.advance(Duration.ZERO);
    }

    void crash(String id) {
        crash(id, new IllegalStateException("boom"));
    }

    ModuleContext contextOf(String id) {
        return contexts.get(id);
    }

    /** The calls within the coming time, each with its second since now. */
    String traceOver(int seconds, Runnable cause) {
        trace.clear();
        long began = clock.nanoTime();
        cause.run();
        List<String> timed = new ArrayList<>();
        for (int second = 0; second <= seconds; second++) {
            clock.advance(ofSeconds(second).minusNanos(clock.nanoTime() - began));
            if (!trace.isEmpty()) {
                timed.add(second + ":" + String.join("", trace));
                trace.clear();
            }
        }
        return String.join(" ", timed);
    }

    @AfterEach
    void closeApplications() {
        release.countDown();
        apps.forEach(App::close);
    }

    class Traced implements EngineModule {

        @Override
        public void start(ModuleContext context) throws Exception {
            contexts.put(context.id(), context);
            trace.add("+" + context.id());
        }

        @Override
        public void stop(ModuleContext context) throws Exception {
            trace.add("-" + context.id());
        }
    }

    /** Runs a test on each web server. */
    @Retention(RetentionPolicy.RUNTIME)
    @ParameterizedTest
    @EnumSource(value = Server.class, names = "NONE", mode = EnumSource.Mode.EXCLUDE)
    @interface OnEachServer {}

    /** Runs a test on Spring MVC and on WebFlux. */
    @Retention(RetentionPolicy.RUNTIME)
    @ParameterizedTest
    @EnumSource(
            value = Server.class,
            names = {"TOMCAT", "NETTY"})
    @interface OnEachStack {}
}

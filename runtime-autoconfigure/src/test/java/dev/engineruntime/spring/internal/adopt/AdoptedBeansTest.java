package dev.engineruntime.spring.internal.adopt;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.engineruntime.EngineFailure;
import dev.engineruntime.EngineRuntime;
import dev.engineruntime.ModuleState;
import dev.engineruntime.spring.BackgroundWork;
import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.AppFixture;
import dev.engineruntime.spring.fixture.ManualLifecycle;
import dev.engineruntime.spring.fixture.Server;
import dev.engineruntime.spring.fixture.TracedLifecycle;
import dev.engineruntime.spring.fixture.WorkFixture;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AdoptedBeansTest extends AppFixture {

    private static final String ADOPT =
            "engine.modules.my-poller: {adopt: true, backoff.jitter: none}\nengine.defaults.check.timeout: 10s";

    private final TracedLifecycle bean = new TracedLifecycle(trace, Integer.MAX_VALUE);

    @Test
    void aBeanThatStopsByItselfIsRestarted() {
        App app = clocked(ADOPT).bean("myPoller", bean).start();
        assertThat(trace).containsExactly("+bean");
        clock.advance(Duration.ZERO);
        assertThat(traceOver(5, () -> bean.running = false)).isEqualTo("1:-bean 2:+bean");
        assertThat(app.module("myPoller").state()).isEqualTo(ModuleState.RUNNING);
        assertThat(app.module("myPoller").lastFailure().kind()).isEqualTo(EngineFailure.Kind.FAILED);
    }

    @Test
    void aBeanThatHasNeverRunIsLeftAloneAndWatchedOnceItDoes() {
        ManualLifecycle poller = new ManualLifecycle();
        AtomicBoolean running = poller.running;
        App app = clocked(ADOPT).bean("myPoller", poller).start();
        clock.advance(ofSeconds(30));
        assertThat(running).isFalse();
        assertThat(app.module("myPoller").state()).isEqualTo(ModuleState.STOPPED);
        assertThat(app.runtime().status().ready()).isTrue();

        app.runtime().startModule("myPoller");
        assertThat(running).as("after an operator's start").isTrue();
        clock.advance(ofSeconds(1));
        running.set(false);
        clock.advance(ofSeconds(2));
        assertThat(running).isTrue();
    }

    @Test
    void aBeanThatIsOffOnPurposeSaysSoInMetersAndHealth() {
        App app = app(Server.TOMCAT)
                .bean("clock", clock)
                .bean("myPoller", new ManualLifecycle())
                .yaml(ADOPT)
                .set("management.endpoint.health.show-details=always")
                .start();
        clock.advance(ofSeconds(5));
        MeterRegistry meters = app.context.getBean(MeterRegistry.class);
        Supplier<Stream<Double>> values = () -> Stream.of("up", "off", "failed")
                .map(name -> meters.get("engine.module." + name).gauge().value());
        assertThat(values.get()).containsExactly(1.0, 1.0, 0.0);
        assertThat(app.get("/actuator/health/engine/myPoller").at("/status")).isEqualTo("UNKNOWN");
        assertThat(app.get("/actuator/health").at("/status")).isEqualTo("UP");

        app.runtime().startModule("myPoller");
        clock.advance(ofSeconds(5));
        assertThat(values.get()).containsExactly(1.0, 0.0, 0.0);
    }

    @Test
    void theContextsOwnStopsAreNoFailuresAndHappenOnce() {
        App app = clocked(ADOPT).bean("myPoller", bean).start();
        bean.afterStop = () -> clock.advance(ofSeconds(5));
        app.context.pause();
        app.context.restart();
        clock.advance(ofSeconds(5));
        EngineRuntime runtime = app.runtime();
        runtime.restart();
        app.close();
        assertThat(trace).containsExactly("+bean", "-bean", "+bean", "-bean");
        assertThat(runtime.status().module("myPoller").lastFailure()).isNull();
    }

    @Test
    void anOperatorStopsAndStartsIt() {
        App app = clocked(ADOPT).bean("myPoller", bean).start();
        assertThat(traceOver(5, () -> app.runtime().stopModule("myPoller"))).isEqualTo("0:-bean");
        assertThat(traceOver(5, () -> app.runtime().startModule("myPoller"))).isEqualTo("0:+bean");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void itIsRequiredAndTakesTheDefaultsWhetherOrNotWorkIsWatched(boolean watching) {
        App app = clocked(ADOPT)
                .bean("myPoller", bean)
                .set("engine.watch.enabled=" + watching, "engine.defaults.restart=never")
                .start();
        assertThat(app.module("myPoller").required()).isTrue();
        assertThat(WorkFixture.work(app, "myPoller").path("kind").asString()).isEqualTo("lifecycle");

        bean.running = false;
        clock.advance(ofSeconds(5));

        assertThat(bean.running).isFalse();
        assertThat(app.runtime().status().ready()).isFalse();
        WorkFixture.awaitWork(app, "myPoller", "DEAD");
    }

    @Test
    void aSlowSourceIsWaitedForBeforeSpringStartsItsBeans() {
        BackgroundWork.Source slow = () -> {
            if (trace.isEmpty()) {
                await().pollDelay(Duration.ofMillis(1500)).until(() -> true);
                trace.add("found");
            }
            return List.of();
        };

        clocked(ADOPT).bean("myPoller", bean).bean("slow", slow).start();

        assertThat(trace).containsExactly("found", "+bean");
    }

    @Test
    void aBeanWithoutALifecycleIsRefused() {
        assertThat(clocked(ADOPT).bean("myPoller", new Object()).startupError())
                .contains("engine.modules.my-poller.adopt", "not a singleton Lifecycle bean");
    }
}

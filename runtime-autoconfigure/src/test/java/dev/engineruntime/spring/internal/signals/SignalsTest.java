package dev.engineruntime.spring.internal.signals;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.engineruntime.CheckedModule;
import dev.engineruntime.EngineEvent;
import dev.engineruntime.ModuleHealth;
import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.AppFixture;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.observation.ObservationFilter;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.actuate.audit.AuditEvent;
import org.springframework.boot.actuate.audit.InMemoryAuditEventRepository;
import org.springframework.context.event.EventListener;

class SignalsTest extends AppFixture {

    @Test
    void metersFollowACrashAndNoTagHoldsAMessage() {
        App app = clocked("engine.modules.a.max-restarts: 1", "a").start();
        MeterRegistry meters = app.context.getBean(MeterRegistry.class);
        crash("a", new AssertionError("some text"));
        assertThat(meters.get("engine.module.up").tag("module", "a").gauge().value())
                .isZero();
        assertThat(meters.get("engine.modules")
                        .tag("state", "CRASH_LOOP_BACKOFF")
                        .gauge()
                        .value())
                .isOne();
        assertThat(meters.get("engine.window.active")
                        .tag("window", "restart-backoff")
                        .gauge()
                        .value())
                .isOne();
        assertThat(meters.get("engine.module.failures")
                        .tag("kind", "fatal")
                        .functionCounter()
                        .count())
                .isOne();

        clock.advance(ofSeconds(1));
        crash("a");
        assertThat(meters.get("engine.module.restarts").functionCounter().count())
                .isOne();
        assertThat(meters.get("engine.module.gave.up").gauge().value()).isOne();
        assertThat(meters.get("engine.runtime.state")
                        .tag("state", "FAILED")
                        .gauge()
                        .value())
                .isOne();
        assertThat(meters.get("engine.module.start").tag("module", "a").timer().count())
                .isEqualTo(2);
        assertThat(meters.get("engine.module.stop").tag("module", "a").timer().count())
                .isEqualTo(2);
        assertThat(meters.getMeters().stream().map(meter -> meter.getId().toString()))
                .noneMatch(id -> id.contains("some text"));
    }

    @Test
    void checksAreObservedAndTheirFailuresCounted() {
        class Failing extends Traced implements CheckedModule {
            @Override
            public ModuleHealth check() {
                return clock.nanoTime() == 0 ? ModuleHealth.up() : ModuleHealth.broken("no");
            }
        }
        MeterRegistry meters =
                clocked("").module("a", new Failing()).start().context.getBean(MeterRegistry.class);
        clock.advance(ofSeconds(60));
        assertThat(meters.get("engine.module.check").timer().count()).isEqualTo(3);
        assertThat(meters.get("engine.module.check.failures").gauge().value()).isEqualTo(2);
    }

    @Test
    void anObservationsErrorHoldsNoSecret() {
        List<String> errors = new CopyOnWriteArrayList<>();
        ObservationFilter collector = context -> {
            errors.add(String.valueOf(context.getError()));
            return context;
        };
        clocked("engine.modules.a.required: false")
                .bean("collector", collector)
                .module("a", context -> {
                    throw new IOException("password=hunter2");
                })
                .start();
        assertThat(errors.toString())
                .contains("java.io.IOException: password=******")
                .doesNotContain("hunter2");
    }

    @Test
    void aDynamicModuleTakesItsMetersWithIt() {
        App app = clocked("engine.dynamic.enabled: true").start();
        MeterRegistry meters = app.context.getBean(MeterRegistry.class);
        app.runtime().addModule("tenant", new Traced());
        clock.advance(Duration.ZERO);
        assertThat(meters.get("engine.module.up")
                        .tag("module", "tenant")
                        .gauge()
                        .value())
                .isOne();
        app.runtime().removeModule("tenant");
        clock.advance(Duration.ZERO);
        assertThat(meters.getMeters())
                .noneMatch(meter -> "tenant".equals(meter.getId().getTag("module")));
    }

    @Test
    void eachEventIsAnApplicationEventAndAThrowingListenerHarmsNothing() {
        Listener listener = new Listener();
        InMemoryAuditEventRepository audit = new InMemoryAuditEventRepository();
        App app =
                clocked("", "a").bean("listener", listener).bean("audit", audit).start();
        crash("a");
        clock.advance(ofSeconds(1));
        App.eventually(() -> assertThat(listener.seen).isEqualTo(app.runtime().timeline()));
        assertThat(audit.find("engine", null, null))
                .extracting(AuditEvent::getType)
                .containsExactly("ENGINE_MODULE_FAILED", "ENGINE_RESTART_PLAN", "ENGINE_AUTO_RESTART_SUCCESS");
    }

    @Test
    void theTerminationLogFitsKubernetesLimitAndIsClearedByARecovery(@TempDir Path folder) {
        Path log = folder.resolve("termination-log");
        App app = clocked("engine.modules.a.restart: never", "a")
                .set("engine.termination-log=" + log)
                .start();
        crash("a", new IOException("€".repeat(3000)));
        assertThat(log.toFile().length()).isBetween(4090L, 4096L);
        assertThat(log)
                .content(UTF_8)
                .startsWith("The runtime has failed. Module 'a'")
                .endsWith("€");
        app.runtime().resetModule("a");
        clock.advance(Duration.ZERO);
        assertThat(log).isEmptyFile();
    }

    static class Listener {

        final List<EngineEvent> seen = new CopyOnWriteArrayList<>();

        @EventListener
        void on(EngineEvent event) {
            seen.add(event);
            throw new IllegalStateException("a careless listener");
        }
    }
}

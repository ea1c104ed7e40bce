package dev.engineruntime.spring.internal.context;

import static java.time.Duration.ofDays;
import static org.assertj.core.api.Assertions.assertThat;

import dev.engineruntime.EngineModule;
import dev.engineruntime.ModuleStatus;
import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.AppFixture;
import dev.engineruntime.spring.fixture.Server;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.List;
import java.util.stream.Stream;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import org.junit.jupiter.api.Test;

class HostsTest extends AppFixture {

    @Test
    void withNoWebServerJmxServesTheReports() throws Exception {
        App app = app(Server.NONE)
                .set("spring.jmx.enabled=true", "management.endpoints.jmx.domain=hosts.test")
                .module("a", new Traced())
                .start();
        MBeanServer server = app.context.getBean(MBeanServer.class);
        ObjectName name = new ObjectName("hosts.test:type=Endpoint,name=Engine");
        assertThat(server.invoke(name, "status", new Object[0], new String[0]).toString())
                .contains("status=STARTED", "id=a");
        assertThat(Stream.of(server.getMBeanInfo(name).getOperations()).map(operation -> operation.getName()))
                .containsExactlyInAnyOrder("status", "failurePolicy", "runtimeStory", "diagnostics", "work");
        assertThat(server.invoke(name, "work", new Object[0], new String[0]).toString())
                .contains("id=deadlocks", "state=OK");
    }

    @Test
    void theJvmIsKeptAliveExactlyWhileAModuleRunsOrWaitsToRestart() {
        App app = clocked("", "a").start();
        crash("a");
        App.eventually(() -> assertThat(engineThreads())
                .filteredOn(thread -> !thread.isDaemon())
                .hasSize(1));
        app.runtime().stopModule("a");
        App.eventually(() -> assertThat(engineThreads()).allMatch(Thread::isDaemon));
    }

    @Test
    void manyContextsLeaveNoThreadBehind() {
        for (int i = 0; i < 10; i++) {
            app(Server.NONE)
                    .yaml("engine.modules.a.heartbeat-timeout: 1h")
                    .module("a", EngineModule.worker(context -> context.sleep(ofDays(1))))
                    .start()
                    .close();
        }
        App.eventually(() -> assertThat(engineThreads()).isEmpty());
    }

    @OnEachStack
    void lazyInitialisationChangesNothing(Server server) {
        App app = app(server)
                .set("spring.main.lazy-initialization=true")
                .module("a", new Traced())
                .start();
        assertThat(trace).containsExactly("+a");
        assertThat(app.get("/health/ready").at("/components/engineReadiness/status"))
                .isEqualTo("UP");
        assertThat(app.context
                        .getBean(MeterRegistry.class)
                        .get("engine.module.up")
                        .gauge()
                        .value())
                .isOne();
        app.runtime().stop();
        assertThat(app.get("/orders").status()).isEqualTo(503);
    }

    @Test
    void aChildContextsRuntimeMovesTheSharedProbesAndLeavesConfiguredModulesToItsParent() {
        App parent = app(Server.NONE)
                .yaml("engine.modules.watched.check.indicator: ping")
                .start();
        App child = app(Server.TOMCAT).childOf(parent).module("a", new Traced()).start();
        App.eventually(() -> assertThat(child.get("/health/ready").status()).isEqualTo(200));
        assertThat(child.runtime().status().modules())
                .extracting(ModuleStatus::id)
                .containsExactly("a");
        child.runtime().stopModule("a");
        assertThat(child.get("/health/ready").body()).contains("Required module a is STOPPED");
        child.close();
        assertThat(parent.runtime().status().ready()).isTrue();
    }

    private static List<Thread> engineThreads() {
        return Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> thread.getName().startsWith("engine-"))
                .toList();
    }
}

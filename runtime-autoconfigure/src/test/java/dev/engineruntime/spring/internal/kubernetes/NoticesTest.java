package dev.engineruntime.spring.internal.kubernetes;

import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.engineruntime.DrainParticipant;
import dev.engineruntime.ModuleContext;
import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.internal.host.WorkChange;
import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.AppFixture;
import dev.engineruntime.spring.fixture.Server;
import dev.engineruntime.spring.internal.settings.ChangingWarnings;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NoticesTest extends AppFixture {

    private final List<String> told = new CopyOnWriteArrayList<>();

    @Test
    void aCrashLoopIsToldFromItsSecondFailureWithNoMessageAndSoIsItsEnd() {
        follow(clocked("engine.defaults.backoff.reset-after: 1m", "a").start(), false);
        crash("a");
        clock.advance(ofSeconds(30));
        assertThat(told).isEmpty();
        crash("a");
        clock.advance(ofSeconds(30));
        assertThat(told)
                .containsExactly(
                        "ModuleCrashLoop: Module 'a' failed in phase run (failed, java.lang.IllegalStateException), and keeps failing");
        clock.advance(ofMinutes(2));
        assertThat(told).hasSize(2).last().asString().startsWith("Recovered: Module 'a'");
    }

    @Test
    void aModuleThatIsGivenUpOnShowsItsMaskedMessageWhereThatIsAllowed() {
        App app = clocked("engine.modules.a.restart: never", "a").start();
        follow(app, true);
        crash("a", new IOException("refused, password=hunter2"));
        assertThat(told)
                .singleElement()
                .asString()
                .startsWith("ModuleGivenUp: Module 'a'")
                .contains("(java.io.IOException): refused")
                .doesNotContain("hunter2");
        app.runtime().resetModule("a");
        clock.advance(Duration.ZERO);
        assertThat(told).endsWith("Recovered: Module 'a' is running again");
    }

    @Test
    void onlyWorkThatWasWarnedAboutRecovers() {
        HostedEngine engine = follow(clocked("", "a").start(), false);
        for (String state : List.of("LATE", "OK", "SLOW", "FAILING", "DEAD", "OK")) {
            engine.note(new WorkChange(
                    "job", state, !state.equals("OK"), "private", null, state.equals("DEAD") ? "x.Boom" : null));
        }
        clock.advance(Duration.ZERO);
        assertThat(told)
                .extracting(line -> line.split(":")[0])
                .containsExactly("WorkSlow", "WorkFailing", "WorkDead", "Recovered");
        assertThat(told).allMatch(line -> line.contains("'job'") && !line.contains("private"));
        assertThat(told.get(2)).contains("x.Boom");
    }

    @Test
    void aStuckModuleAndADrainThatTimedOutAreTold() {
        App app = app(Server.NONE)
                .yaml("engine: {defaults.stop-timeout: 100ms, drain.request-timeout: 100ms}")
                .bean("uploads", new DrainParticipant() {
                    @Override
                    public int inFlight() {
                        return 2;
                    }
                })
                .module("a", new Traced() {
                    @Override
                    public void stop(ModuleContext context) {
                        while (release.getCount() > 0) {
                            Thread.interrupted();
                            LockSupport.parkNanos(1_000_000);
                        }
                    }
                })
                .start();
        HostedEngine engine = follow(app, false);
        engine.close();
        await().untilAsserted(() -> assertThat(told).contains("ModuleStuck: Module 'a' is stuck"));
        assertThat(told.get(0)).startsWith("DrainTimedOut: ").contains("uploads");
    }

    @ParameterizedTest
    @CsvSource({"'', Turn it on only in a pod", "127.0.0.1, 'Set POD_NAMESPACE, POD_UID from the downward API'"})
    void outsideAPodThatIsSetUpThereIsOneWarning(String host, String cure) {
        App app = clocked("engine.kubernetes.events: true", "a")
                .set("KUBERNETES_SERVICE_HOST=" + host)
                .set("KUBERNETES_SERVICE_PORT=1")
                .set("POD_NAME=orders-1")
                .set("POD_NAMESPACE=")
                .set("POD_UID=")
                .start();
        assertThat(app.context.getBean(ChangingWarnings.class).all())
                .singleElement()
                .asString()
                .contains(cure);
    }

    private HostedEngine follow(App app, boolean showMessages) {
        HostedEngine engine = app.context.getBean(HostedEngine.class);
        engine.subscribe(
                "test",
                new Notices(engine, showMessages, notice -> told.add(notice.reason().code + ": " + notice.note())));
        return engine;
    }
}

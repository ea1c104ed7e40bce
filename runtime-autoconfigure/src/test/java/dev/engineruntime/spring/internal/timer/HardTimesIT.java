package dev.engineruntime.spring.internal.timer;

import static dev.engineruntime.spring.fixture.App.eventually;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import dev.engineruntime.EngineModule;
import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.ForkedJvm;
import dev.engineruntime.spring.fixture.JobsFixture;
import dev.engineruntime.spring.fixture.Server;
import java.net.InetSocketAddress;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.scheduling.annotation.Scheduled;

/** Timeouts and watching in a real process that is frozen, or runs short of heap, threads or processors. */
class HardTimesIT extends JobsFixture {
    private static final String ADOPTED =
            "engine: {adopt.kinds: scheduled, defaults.run-timeout: 2s, watch: {slow-after: 2s, late-after: 2s}}";

    @ParameterizedTest
    @EnumSource(ForkedJvm.class)
    void aFreezeMakesNoJobTimedOutSlowOrLate(ForkedJvm jvm) throws Exception {
        jvm.run(this, "freezeInAJob", "");
    }

    void freezeInAJob() throws InterruptedException {
        App app = twoJobs(ADOPTED).start();
        nightly.hangOnce().awaitHang();
        ForkedJvm.freeze(ofSeconds(3));
        Thread.sleep(300);
        nightly.release();

        assertThat(awaitRuns(app, NIGHTLY, 2).get("failures").asInt()).isZero();
        assertThat(app.runtime().timeline()).noneMatch(event -> event.type().equals("work_changed"));
    }

    @ParameterizedTest
    @EnumSource(ForkedJvm.class)
    void theRunTimeoutAndWatchingOutlastAHeapSpike(ForkedJvm jvm) throws Exception {
        jvm.run(this, "spikeThenHang", "-Xmx64m");
    }

    void spikeThenHang() throws InterruptedException {
        App app = watching(ADOPTED)
                .with(Scheduling.class)
                .bean("yearly", new Yearly(nightly))
                .set(
                        "engine.defaults.run-timeout=500ms",
                        "engine.watch.slow-after=100ms",
                        "engine.defaults.check.interval=1h")
                .start();
        ForkedJvm.fillHeapFor(ofSeconds(3));
        Thread.sleep(1000);

        // A spike can hit a decision halfway. That is rare, and must then end liveness.
        if (app.runtime().status().live()) {
            nightly.hangOnce();
            app.runtime().triggerModule("yearly-run");
            eventually(() -> assertThat(nightly.interrupts).hasValue(1));
            assertThat(stateChanges(app, "yearly-run")).contains("SLOW");
        }
    }

    @Test
    void withNoThreadsAnHttpCheckIsNotGreenAndWatchingGoesOn() throws Exception {
        ForkedJvm.JAVA_OF_THE_BUILD.run(this, "runOutOfThreads", ForkedJvm.FEW_THREADS);
    }

    void runOutOfThreads() throws Exception {
        HttpServer backend = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        backend.createContext("/", call -> {
            call.sendResponseHeaders(200, -1);
            call.close();
        });
        backend.start();
        App app = twoJobs("""
                engine.probes.stall-timeout: 1s
                engine.watch.slow-after: 100ms
                engine.modules.backend.check: {url: "http://127.0.0.1:%d/", expect-body: false, interval: 4s, timeout: 3s}
                """.formatted(backend.getAddress().getPort())).start();
        eventually(() -> assertThat(app.runtime().status().ready()).isTrue());
        Thread.sleep(2500);

        Semaphore release = new Semaphore(0);
        for (int tenths = 0; tenths < 150 && app.runtime().status().live(); tenths++) {
            ForkedJvm.takeFreeThreads(release);
            Thread.sleep(100);
        }
        assertThat(app.runtime().status().live()).isFalse();
        nightly.hangOnce();
        Thread.sleep(1000);
        assertThat(stateChanges(app, NIGHTLY)).contains("SLOW");

        release.release(Short.MAX_VALUE);
        eventually(() -> assertThat(app.runtime().status().live()).isTrue());
    }

    @Test
    void aTaskThatComputesLeavesTheOnlyCarrierOfVirtualThreadsToTheProbes() throws Exception {
        ForkedJvm.JAVA_25.run(this, "compute", "-XX:ActiveProcessorCount=1");
    }

    void compute() throws Exception {
        CountDownLatch computing = new CountDownLatch(1);
        App app = app(Server.TOMCAT)
                .set("spring.threads.virtual.enabled=true")
                .module("primes", EngineModule.worker(context -> {
                    release.await();
                    computing.countDown();
                    while (!context.isStopping()) {
                        Thread.onSpinWait();
                    }
                }))
                .start();
        release.countDown();
        computing.await();

        assertThat(app.getLater(app.port, "/health/live")
                        .get(20, TimeUnit.SECONDS)
                        .status())
                .isEqualTo(200);
    }

    record Yearly(Runnable body) {
        @Scheduled(cron = "0 0 3 29 2 *")
        void run() {
            body.run();
        }
    }
}

package dev.engineruntime.spring.internal.drain;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.engineruntime.EngineRuntime;
import dev.engineruntime.ModuleContext;
import dev.engineruntime.RuntimeState;
import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.AppFixture;
import dev.engineruntime.spring.fixture.Server;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.junit.jupiter.api.Test;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

class DrainTest extends AppFixture {

    private final Shop shop = new Shop();

    @OnEachServer
    void closingServesThenRefusesThenWaitsThenStopsWithProbesAnsweringThroughout(Server server) {
        App app = shop(server, "engine: {drain.delay: 5s, failure-policy.shutdown-liveness-grace-period: 8s}")
                .module("slow", new Traced() {
                    @Override
                    public void stop(ModuleContext context) throws Exception {
                        super.stop(context);
                        release.await();
                    }
                })
                .start();
        assertThat(app.get("/quick").header("Connection")).isNull();
        CompletableFuture<App.Answer> inFlight = app.getLater(app.port, "/slow");
        App.eventually(() -> assertThat(shop.entered).isTrue());
        Executor executor = app.context.getBean("applicationTaskExecutor", Executor.class);
        EngineRuntime runtime = app.runtime();

        CompletableFuture<Void> closed = App.inBackground(app::close);
        App.eventually(() -> assertThat(runtime.status().state()).isEqualTo(RuntimeState.STOPPING));
        assertThat(app.get("/health/ready").status()).isEqualTo(503);
        App.Answer served = app.get("/quick");
        assertThat(served.status()).isEqualTo(200);
        assertThat(served.header("Connection")).isEqualToIgnoringCase("close");
        assertThat(CompletableFuture.supplyAsync(() -> "taken", executor).join())
                .isEqualTo("taken");

        clock.advance(ofSeconds(5));
        App.Answer refused = app.get("/quick");
        assertThat(refused.status()).isEqualTo(503);
        assertThat(refused.header("Retry-After")).isNotNull();
        assertThat(trace).doesNotContain("-slow");

        shop.answer.complete("done");
        assertThat(inFlight.join().body()).isEqualTo("done");
        App.eventually(() -> {
            clock.advance(ofMillis(10));
            assertThat(trace).contains("-slow");
        });
        clock.advance(ofSeconds(3));
        assertThat(app.get("/health/live").status()).isEqualTo(503);
        assertThat(app.get("/engine/status").at("/activeWindow")).isEqualTo("shutdown-drain");
        release.countDown();
        closed.join();
        assertThat(trace).endsWith("-slow", "-a");
    }

    @OnEachServer
    void aRequestThatOutlastsItsTimeoutNoLongerHoldsTheModules(Server server) {
        App app = shop(server, "engine.drain.request-timeout: 3s").start();
        CompletableFuture<App.Answer> inFlight = app.getLater(app.port, "/slow");
        App.eventually(() -> assertThat(shop.entered).isTrue());
        CompletableFuture<Void> stopped = App.inBackground(app.runtime()::stop);
        App.eventually(() -> assertThat(app.runtime().status().state()).isEqualTo(RuntimeState.STOPPING));
        assertThat(app.context
                        .getBean(MeterRegistry.class)
                        .get("engine.requests.in.flight")
                        .gauge()
                        .value())
                .isOne();
        assertThat(traceOver(4, () -> {})).isEqualTo("3:-a");
        stopped.join();
        shop.answer.complete("late");
        assertThat(inFlight.join().body()).isEqualTo("late");
    }

    // The clock stands still, so a drain that waited for its own caller would never end.
    @OnEachServer
    void aRestartDoesNotWaitForTheRequestThatAskedForIt(Server server) {
        App app = shop(server, "").start();
        shop.runtime = app.runtime();
        for (String path :
                server == Server.NETTY ? List.of("/restart-elastic") : List.of("/restart", "/restart-callable")) {
            assertThat(app.get(path).body()).isEqualTo("restarted");
            App.Answer after = app.get("/quick");
            assertThat(after.status()).isEqualTo(200);
            assertThat(after.header("Connection")).isNull();
        }
    }

    @OnEachServer
    void requestsThatFailOrAreAbandonedAreNotCountedForEver(Server server) throws IOException {
        App app = shop(server, "spring.mvc.async.request-timeout: 1s").start();
        assertThat(app.get("/broken").status()).isEqualTo(500);
        try (Socket socket = new Socket("127.0.0.1", app.port)) {
            socket.getOutputStream().write("GET /slow HTTP/1.1\r\nHost: localhost\r\n\r\n".getBytes(UTF_8));
            App.eventually(() -> assertThat(shop.entered).isTrue());
        }
        App.eventually(
                () -> assertThat(app.context.getBean(HostedEngine.class).gate().inFlight())
                        .isZero());
    }

    @OnEachStack
    void refusalsCanBeTurnedOff(Server server) {
        App app = shop(server, "engine.drain.refuse-requests: false").start();
        app.runtime().stop();
        assertThat(app.get("/quick").status()).isEqualTo(200);
    }

    @Test
    void withNoModulesNothingIsRefused() {
        App app = app(Server.TOMCAT).bean("shop", shop).start();
        app.runtime().stop();
        assertThat(app.get("/quick").status()).isEqualTo(200);
    }

    @Test
    void aStopDuringWarmUpSkipsTheDelay() {
        App app = shop(Server.TOMCAT, "engine: {drain.delay: 1h, failure-policy.startup-readiness-delay: 1h}")
                .start();
        App.inBackground(app.runtime()::stop).join();
        assertThat(clock.nanoTime()).isZero();
    }

    @Test
    void closingAChildContextStartsNoDrain() {
        App app = shop(Server.TOMCAT, "").start();
        GenericApplicationContext child = new GenericApplicationContext(app.context);
        child.refresh();
        child.close();
        assertThat(app.get("/health/ready").status()).isEqualTo(200);
    }

    @Test
    void aPauseSkipsTheWaitsAndResumingSpendsNoAttempt() {
        App app = shop(Server.TOMCAT, "engine: {drain.delay: 1h, failure-policy.max-restart-attempts: 0}")
                .start();
        app.context.pause();
        assertThat(app.runtime().status().state()).isEqualTo(RuntimeState.STOPPED);
        app.context.restart();
        assertThat(trace).containsExactly("+a", "-a", "+a");
        assertThat(app.get("/quick").status()).isEqualTo(200);
        assertThat(app.runtime().status().restartCount()).isZero();
        app.context.pause();
    }

    private App shop(Server server, String yaml) {
        return app(server).yaml(yaml).bean("clock", clock).bean("shop", shop).module("a", new Traced());
    }

    @RestController
    static class Shop {

        final CompletableFuture<String> answer = new CompletableFuture<>();
        volatile boolean entered;
        volatile EngineRuntime runtime;

        @GetMapping("/quick")
        String quick() {
            return "quick";
        }

        @GetMapping("/slow")
        CompletableFuture<String> slow() {
            entered = true;
            return answer.copy();
        }

        @GetMapping("/broken")
        String broken() {
            throw new IllegalStateException("broken on purpose");
        }

        @GetMapping("/restart")
        String restart() {
            runtime.restart();
            return "restarted";
        }

        @GetMapping("/restart-callable")
        Callable<String> restartLater() {
            return this::restart;
        }

        @GetMapping("/restart-elastic")
        Mono<String> restartElsewhere() {
            return Mono.fromCallable(this::restart).subscribeOn(Schedulers.boundedElastic());
        }
    }
}

package dev.engineruntime.drain;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.engineruntime.testing.ManualClock;
import io.grpc.ManagedChannel;
import io.grpc.ManagedChannelBuilder;
import io.grpc.Status;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthCheckResponse;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.health.v1.HealthGrpc;
import java.util.Iterator;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.springframework.boot.grpc.server.health.GrpcServerHealth;
import org.springframework.grpc.server.lifecycle.GrpcServerLifecycle;

class GrpcIT extends DrainFixture {

    private ManagedChannel channel;

    GrpcIT() {
        libraries.add("grpc");
        beans.put("orders", new OrderService(order -> {
            if (order.equals("restart")) {
                runtime.restart();
            }
            return order.equals("slow") ? work.slow(order) : order;
        }));
    }

    @AfterEach
    void closeChannel() {
        channel.shutdownNow();
    }

    @Test
    void withNoWebServerHealthWarnsThenTheDelayPassesThenCallsAreRefusedAndAwaited() throws Exception {
        ManualClock clock = new ManualClock();
        beans.put("clock", clock);
        connect(
                "engine.drain.delay=5s",
                "spring.grpc.server.health.service.named.include=ping",
                "spring.grpc.server.health.schedule.delay=0",
                "spring.grpc.server.health.schedule.period=50ms");
        eventually(() -> assertThat(catchThrowable(() -> health("named"))).isNull());
        eventually(() -> assertThat(health("")).isEqualTo(ServingStatus.SERVING));
        Iterator<HealthCheckResponse> watch = watch("");
        assertThat(watch.next().getStatus()).isEqualTo(ServingStatus.SERVING);
        CompletableFuture<Void> running = inBackground(() -> OrderService.place(channel, "slow"));
        work.awaitBegun(1);

        CompletableFuture<Void> stopped = beginStop();

        assertThat(watch.next().getStatus()).isEqualTo(ServingStatus.NOT_SERVING);
        assertThat(health("")).isEqualTo(ServingStatus.NOT_SERVING);
        assertThat(OrderService.place(channel, "in the delay")).isEqualTo("in the delay");
        awaitInFlight(1);
        clock.advance(ofSeconds(5));
        assertThat(Status.fromThrowable(catchThrowable(() -> OrderService.place(channel, "late")))
                        .getCode())
                .isEqualTo(Status.Code.UNAVAILABLE);
        assertThat(health("named")).isEqualTo(ServingStatus.SERVING);
        awaitDraining("requests", 1);
        work.release.complete(null);
        soon(running);
        eventually(() -> {
            clock.advance(ofMillis(10));
            assertThat(stopped).isCompleted();
        });
        assertThat(work.trace).containsExactly("slow", "module stopped");

        runtime.start();
        assertThat(watch.next().getStatus()).isEqualTo(ServingStatus.SERVING);
        assertThat(OrderService.place(channel, "again")).isEqualTo("again");
        context.pause();
    }

    @Test
    void healthFollowsReadinessWithoutWaitingForBootsPoll() {
        connect("spring.grpc.server.health.schedule.delay=1h");
        Iterator<HealthCheckResponse> watch = watch("");
        assertThat(watch.next().getStatus()).isEqualTo(ServingStatus.SERVING);

        runtime.stopModule("store");
        assertThat(health("")).isEqualTo(ServingStatus.NOT_SERVING);
        assertThat(watch.next().getStatus()).isEqualTo(ServingStatus.NOT_SERVING);
        context.getBean(GrpcServerHealth.class)
                .update(context.getBean(io.grpc.protobuf.services.HealthStatusManager.class));

        runtime.startModule("store");
        assertThat(watch.next().getStatus()).isEqualTo(ServingStatus.SERVING);
    }

    @Test
    void anOpenWatchDoesNotHoldAClose() throws Exception {
        connect("spring.grpc.server.shutdown.grace-period=150s");
        Iterator<HealthCheckResponse> overall = watch("");
        overall.next();
        watch("named").next();

        soon(beginClose());

        assertThat(overall.next().getStatus()).isEqualTo(ServingStatus.NOT_SERVING);
        assertThat(catchThrowable(overall::next)).hasMessageContaining("UNAVAILABLE: The server is shutting down");
    }

    @Test
    void aCallThatRestartsTheRuntimeIsNotWaitedFor() {
        connect();
        assertThat(OrderService.place(channel, "restart")).isEqualTo("restart");
        assertThat(budget())
                .containsEntry("spring.grpc.server.shutdown.grace-period (nettyGrpcServerLifecycle)", ofSeconds(30));
    }

    private void connect(String... properties) {
        start(Stack.NO_WEB, properties);
        channel = ManagedChannelBuilder.forAddress(
                        "127.0.0.1", context.getBean(GrpcServerLifecycle.class).getPort())
                .usePlaintext()
                .build();
    }

    private ServingStatus health(String service) {
        return HealthGrpc.newBlockingStub(channel).check(about(service)).getStatus();
    }

    private Iterator<HealthCheckResponse> watch(String service) {
        return HealthGrpc.newBlockingStub(channel)
                .withDeadlineAfter(120, TimeUnit.SECONDS)
                .watch(about(service));
    }

    private static HealthCheckRequest about(String service) {
        return HealthCheckRequest.newBuilder().setService(service).build();
    }
}

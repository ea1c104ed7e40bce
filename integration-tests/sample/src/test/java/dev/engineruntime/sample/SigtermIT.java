package dev.engineruntime.sample;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.net.http.HttpResponse;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class SigtermIT {

    private static final String NO_WARM_UP = "engine.failure-policy.startup-readiness-delay=0";

    @Test
    void aRequestInFlightSucceedsAndTheProbesAnswerUntilTheLastModuleHasStopped() throws Exception {
        try (Sample sample = new Sample(
                NO_WARM_UP,
                "engine.drain.delay=0",
                "engine.failure-policy.shutdown-liveness-grace-period=3s",
                "engine.defaults.stop-timeout=30s",
                "engine.modules.outbox-relay.heartbeat-timeout=1m")) {
            Client client = sample.client;
            client.awaitReady();
            // The first call of each is slow, and must not fall into the windows below.
            client.json("/engine/status");
            client.status("/actuator/prometheus");
            client.order();
            client.fault("payments-slow", true);
            client.fault("database-slow", true);
            // It waits 4 s for its transaction, and only then asks the catalogue.
            CompletableFuture<String> inFlight = CompletableFuture.supplyAsync(client::order);
            Tools.eventually(
                    () -> assertThat(client.text("/actuator/prometheus")).contains("engine_requests_in_flight 1.0"));

            sample.sigterm();
            Tools.eventually(
                    () -> assertThat(client.at("/engine/status", "/status")).isEqualTo("STOPPING"));
            assertThat(client.status("/health/live")).isEqualTo(200);
            assertThat(client.status("/health/ready")).isEqualTo(503);
            HttpResponse<String> refused = client.send("POST", "/orders", Client.ORDER);
            assertThat(refused.statusCode()).isEqualTo(503);
            assertThat(refused.headers().map())
                    .containsKey("retry-after")
                    .containsEntry("connection", List.of("close"));
            assertThat(inFlight.join()).startsWith("/orders/");

            client.awaitState("paymentClient", "STOPPING");
            Tools.eventually(() -> assertThat(client.text("/health/live")).contains("\"DOWN\"", "shutdown-drain"));
            assertThat(client.status("/health/live")).isEqualTo(503);
            while (catchThrowable(() -> client.status("/health/ready")) == null) {
                Thread.sleep(20);
            }
            assertThat(sample.log())
                    .as("the log when the first probe went unanswered")
                    .contains("Module 'catalogue' stopped");
            assertThat(sample.awaitExit()).isEqualTo(143);
            assertThat(sample.log())
                    .containsSubsequence(
                            "'paymentClient' stopped",
                            "'outboxRelay' stopped",
                            "'catalogue' stopped",
                            "The runtime stopped");
        }
    }

    @Test
    void sigtermDuringTheRefreshInterruptsTheStartAndRollsBack() throws Exception {
        try (Sample sample = new Sample("demo.faults=payments-slow")) {
            sample.client.awaitState("paymentClient", "STARTING");
            assertThat(sample.client.status("/health/live")).isEqualTo(200);
            sample.sigterm();
            assertThat(sample.awaitExit()).isEqualTo(143);
            assertThat(sample.log())
                    .containsSubsequence("'paymentClient' stopped", "'outboxRelay' stopped", "'catalogue' stopped")
                    .doesNotContain("'paymentClient' started", "Started SampleApplication");
        }
    }

    @Test
    void aShutdownEscalationDrainsAndExitsWith70() throws Exception {
        try (Sample sample = new Sample(
                NO_WARM_UP,
                "engine.modules.outbox-relay.max-restarts=1",
                "engine.modules.outbox-relay.escalation=shutdown",
                "demo.faults=warehouse-down")) {
            sample.client.awaitReady();
            sample.client.json("/engine/status");
            sample.client.order();
            Tools.eventually(() -> assertThat(sample.client.at("/engine/status", "/activeWindow"))
                    .isEqualTo("shutdown-drain"));
            assertThat(sample.awaitExit()).isEqualTo(70);
            assertThat(sample.log()).contains("escalates to shutdown", "'catalogue' stopped");
        }
    }
}

package dev.engineruntime.sample;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The sample's fault {@code heap-full}. {@code -Dspikes=20} repeats it, each time in a new process. */
class FullHeapIT {

    static IntStream spikes() {
        return IntStream.range(0, Integer.getInteger("spikes", 1));
    }

    @ParameterizedTest
    @MethodSource("spikes")
    void afterwardsTheNextOrderShipsOrLivenessIsDownAndSigtermEndsIt(int spike) throws Exception {
        try (Sample sample = new Sample("engine.failure-policy.startup-readiness-delay=0", "engine.drain.delay=0")) {
            Client client = sample.client;
            client.awaitReady();
            String earlier = client.order();
            client.awaitShipped(earlier);
            client.fault("heap-full", true);
            Tools.eventually(() -> assertThat(sample.log()).contains("The heap is free again"));
            Tools.eventually(() -> {
                if (client.status("/health/live") != 503) {
                    awaitShippedOrNotLive(client, client.order());
                }
            });
            boolean live = client.status("/health/live") != 503;
            if (live) {
                client.awaitShipped(earlier);
            }
            Tools.tell("Full heap " + spike + ": " + (live ? "the next order shipped" : "liveness is down"));
            sample.sigterm();
            assertThat(sample.awaitExit()).isEqualTo(143);
        }
    }

    private static void awaitShippedOrNotLive(Client client, String order) {
        await().atMost(ofSeconds(20))
                .ignoreExceptions()
                .until(() -> client.status("/health/live") == 503 || "true".equals(client.at(order, "/shipped")));
    }
}

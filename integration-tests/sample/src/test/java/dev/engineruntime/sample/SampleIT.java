package dev.engineruntime.sample;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

/** What the README tells a newcomer to try. */
class SampleIT {

    private static Sample sample;
    private static Client client;

    @BeforeAll
    static void warmsUpAndBecomesReady() throws IOException {
        sample = new Sample("engine.defaults.backoff.max=2s");
        client = sample.client;
        Tools.eventually(() -> assertThat(client.text("/health/ready")).contains("\"DOWN\"", "startup-warmup"));
        client.awaitReady();
    }

    @AfterAll
    static void stop() {
        sample.close();
    }

    @Test
    void anOrderGoesThroughTheOutboxAndABadOneIsExplained() {
        String order = client.order();
        client.awaitShipped(order);
        assertThat(client.at(order, "/totalCents")).isEqualTo("900");
        assertThat(client.send("POST", "/orders", "{\"sku\": \"gravel\", \"quantity\": 1}")
                        .body())
                .contains("400", "No product has this sku");
        assertThat(Stream.of("status", "failure-policy", "runtime-story", "diagnostics")
                        .map(name -> client.status("/engine/" + name)))
                .containsOnly(200);
        assertThat(client.json("/engine/diagnostics").get("warnings")).isEmpty();
    }

    @Test
    void aCrashedRelayBacksOffAndRecoversWhileOrdersAreStillTaken() {
        client.fault("warehouse-down", true);
        List<String> orders = List.of(client.order(), client.order(), client.order());
        Tools.eventually(() -> {
            JsonNode status = client.json("/engine/status");
            assertThat(status.findValuesAsString("state")).contains("CRASH_LOOP_BACKOFF");
            assertThat(status.has("activeWindow")).isFalse();
        });
        client.awaitReady();
        client.fault("warehouse-down", false);
        orders.forEach(client::awaitShipped);
        client.awaitReady();
        assertThat(client.text("/engine/runtime-story"))
                .containsSubsequence("The warehouse refused the connection", "restart_plan", "auto_restart_success");
    }

    @Test
    void aHungRelayIsCaughtByItsHeartbeat() {
        client.fault("warehouse-hangs", true);
        String order = client.order();
        Tools.eventually(() -> assertThat(client.at("/engine/modules/outboxRelay", "/lastFailure/message"))
                .isEqualTo("No heartbeat for 5s"));
        client.fault("warehouse-hangs", false);
        client.awaitShipped(order);
        client.awaitReady();
    }

    @Test
    void aDatabaseOutageMovesReadinessWithoutARestart() {
        List<String> restarts = client.json("/engine/status").findValuesAsString("restartCount");
        client.fault("database-down", true);
        Tools.eventually(
                () -> assertThat(client.text("/health/ready")).contains("Required module database is unavailable"));
        assertThat(client.status("/health/live")).isEqualTo(200);
        client.fault("database-down", false);
        client.awaitReady();
        client.awaitShipped(client.order());
        assertThat(client.json("/engine/status").findValuesAsString("restartCount"))
                .isEqualTo(restarts);
    }

    @Test
    void anOperatorQuarantinesAndResetsTheOptionalModuleAndEachStepLeavesItsSignals() {
        client.fault("payments-down", true);
        client.awaitState("paymentClient", "CRASH_LOOP_BACKOFF");
        client.send("POST", "/engine/modules/paymentClient/quarantine", "{\"reason\": \"provider outage\"}");
        client.awaitReady();
        assertThat(client.at(client.order(), "/payment")).isEqualTo("invoice");
        assertThat(client.text("/actuator/prometheus"))
                .contains(
                        "engine_modules{state=\"QUARANTINED\"} 1.0",
                        "engine_module_failures_total{kind=\"unhealthy\",module=\"paymentClient\",required=\"false\"} 1.0");

        client.fault("payments-down", false);
        client.send("POST", "/engine/modules/paymentClient/reset", "{}");
        client.awaitState("paymentClient", "RUNNING");
        assertThat(client.at(client.order(), "/payment")).isEqualTo("card");
        Tools.eventually(() -> assertThat(client.text("/actuator/auditevents"))
                .containsSubsequence(
                        "ENGINE_MODULE_FAILED",
                        "ENGINE_RESTART_PLAN",
                        "provider outage",
                        "ENGINE_QUARANTINED",
                        "\"command\":\"reset\""));
    }

    @ParameterizedTest
    @ValueSource(strings = {"alerts.yml", "dashboard.json"})
    void everyMetricThatTheMonitoringFilesNameIsInTheScrape(String file) throws IOException {
        List<String> named = Pattern.compile("\\bengine_[a-z_]+")
                .matcher(Files.readString(Path.of("../../docs/monitoring", file)))
                .results()
                .map(MatchResult::group)
                // This counter exists only once the last resort has acted, which would end the sample.
                .filter(name -> !name.equals("engine_last_resort_total"))
                .toList();
        List<String> scraped = client.text("/actuator/prometheus")
                .lines()
                .map(line -> line.split("[{ ]")[0])
                .toList();
        assertThat(named).isNotEmpty().isSubsetOf(scraped);
    }

    @Test
    void aHungJobIsFoundWithTheOneThatItBlocksAndBothRunAgain() throws IOException {
        client.fault("accounting-hangs", true);
        Tools.eventually(
                () -> assertThat(client.text("/engine/work")).contains("\"blockedBy\":\"reports-sales\"", "\"SLOW\""));
        assertThat(client.status("/health/ready")).isEqualTo(200);
        client.fault("accounting-hangs", false);

        Tools.eventually(() -> assertThat(client.json("/engine/work").get("work"))
                .filteredOn(entry -> entry.get("kind").asString().equals("scheduled"))
                .isNotEmpty()
                .allMatch(entry -> entry.get("state").asString().equals("OK")));

        assertThat(client.at("/engine/modules/reports-sales", "/lastFailure/kind"))
                .isEqualTo("timed-out");
        assertThat(sample.log()).contains("Work 'reports-sales' is slow", "Reports.sales(Reports.java:");
    }

    @Test
    void aHandMadeThreadThatHangsAndAPrivatePoolsTaskThatThrowsAreFoundAtTheirLines() throws IOException {
        client.fault("deliveries-hang", true);
        Tools.eventually(() -> assertThat(sample.log())
                .contains("Work 'stocktaking-receiver' is slow", "Stocktaking.receiveDeliveries(Stocktaking.java:"));
        client.fault("deliveries-hang", false);
        Tools.eventually(() -> assertThat(sample.log()).contains("Work 'stocktaking-receiver' is ok"));

        client.fault("discounts-throw", true);

        Tools.eventually(() -> assertThat(client.text("/engine/work"))
                .contains("\"id\":\"stocktaking-discounts\"", "\"DEAD\"", "no price list"));
        assertThat(client.status("/health/live")).isEqualTo(200);
        client.fault("discounts-throw", false);
    }
}

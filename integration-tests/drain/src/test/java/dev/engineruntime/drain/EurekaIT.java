package dev.engineruntime.drain;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.engineruntime.testing.ManualClock;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.cloud.netflix.eureka.serviceregistry.EurekaRegistration;

@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class EurekaIT extends DrainFixture {

    private static EurekaServer eureka;

    private final String name = "shop" + System.nanoTime();
    private final ManualClock clock = new ManualClock();

    @BeforeAll
    static void startServer() {
        eureka = new EurekaServer();
    }

    @AfterAll
    static void stopServer() {
        eureka.close();
    }

    @ParameterizedTest
    @CsvSource({"TOMCAT, false", "WEBFLUX, true"})
    void anInstanceJoinsOnceItIsReadyAndLeavesWhenTheDrainBegins(Stack stack, boolean healthCheck) throws Exception {
        beans.put("clock", clock);
        List<String> whileStarting = new CopyOnWriteArrayList<>();
        work.onStart = () -> whileStarting.add(context.getBean(EurekaRegistration.class)
                .getApplicationInfoManager()
                .getInfo()
                .getStatus()
                .name());
        register(
                stack,
                "server.port=" + EurekaServer.freePort(),
                "eureka.client.healthcheck.enabled=" + healthCheck,
                "engine.drain.delay=5s",
                "engine.failure-policy.startup-readiness-delay=1s");

        // More changes than Eureka's client would send by itself in this time.
        for (int round = 0; round < 3; round++) {
            assertThat(eureka.statusOf(name)).isNotEqualTo("UP");
            clock.advance(ofSeconds(1));
            awaitStatus("UP");

            CompletableFuture<Void> restarted = round < 2 ? inBackground(runtime::restart) : beginClose();
            awaitStatus("DOWN");
            assertThat(soon(get("/anything")).statusCode()).as("in the delay").isEqualTo(404);
            awaitInFlight(0);
            clock.advance(ofSeconds(5));
            soon(restarted);
        }
        assertThat(whileStarting).containsExactly("STARTING", "DOWN", "DOWN");
        assertThat(diagnostics().get("warnings")).isEmpty();
    }

    @Test
    void withNoModulesItJoinsAsWithoutTheStarterAndNoDelayIsWarnedOf() {
        beans.remove("store");
        register(Stack.TOMCAT);
        awaitStatus("UP");
        assertThat(diagnostics().at("/warnings/0").asString())
                .startsWith("engine.drain.delay is 0, but clients of Eureka cache");
        runtime.stop();
        assertThat(eureka.statusOf(name)).isEqualTo("DOWN");
        runtime.start();
        awaitStatus("UP");
    }

    @Test
    void anInitialStatusOfTheApplicationsOwnStays() {
        register(Stack.TOMCAT, "eureka.instance.initial-status=OUT_OF_SERVICE");
        awaitStatus("OUT_OF_SERVICE");
        runtime.restart();
        awaitStatus("OUT_OF_SERVICE");
    }

    @Test
    @org.junit.jupiter.api.Order(Integer.MAX_VALUE)
    void aRegistryThatIsDownIsLoggedAndTheDrainGoesOn() throws Exception {
        register(Stack.TOMCAT);
        awaitStatus("UP");
        eureka.close();
        soon(beginStop());
        assertThat(events("drain_participant_failed"))
                .singleElement()
                .asString()
                .contains("'Eureka' failed in announce");
        assertThat(work.trace).containsExactly("module stopped");
    }

    private void register(Stack stack, String... properties) {
        libraries.add("eureka");
        Stream<String> client = eureka.clientSettings(name).entrySet().stream().map(Object::toString);
        start(stack, Stream.concat(client, Stream.of(properties)).toArray(String[]::new));
    }

    // Sooner than the client's own next update, which takes 30 s.
    private void awaitStatus(String status) {
        org.awaitility.Awaitility.await().atMost(ofSeconds(25)).until(() -> eureka.statusOf(name), status::equals);
    }
}

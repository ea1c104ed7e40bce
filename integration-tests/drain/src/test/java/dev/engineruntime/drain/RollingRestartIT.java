package dev.engineruntime.drain;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.cloud.client.discovery.DiscoveryClient;
import org.springframework.context.ConfigurableApplicationContext;

/**
 * Restarts two instances in turn under load. One runs on platform threads, the other on Java 25 with virtual ones. With
 * {@code -Drolling.control}, plain Boot runs too; {@code -Drolling.restarts} sets the number of restarts.
 */
class RollingRestartIT {

    private static final int RESTARTS = Integer.getInteger("rolling.restarts", 1);

    static List<String> variants() {
        return Boolean.getBoolean("rolling.control") ? List.of("starter", "plain-boot") : List.of("starter");
    }

    @ParameterizedTest
    @MethodSource("variants")
    @Timeout(value = 30, unit = TimeUnit.MINUTES)
    void withTheStarterNoCallFailsAndNoTaskIsLost(String variant) throws Exception {
        boolean starter = variant.equals("starter");
        Path folder = Files.createTempDirectory(Files.createDirectories(Path.of("target/rolling-restart")), variant);
        List<Duration> shutdowns = new ArrayList<>();
        try (EurekaServer eureka = new EurekaServer();
                ConfigurableApplicationContext finder = finder(eureka);
                ShopInstance one = instance(Path.of(System.getProperty("java.home")), starter, folder, eureka);
                ShopInstance two = instance(java25(), starter, folder, eureka)) {
            List<ShopInstance> instances = List.of(one, two);
            DiscoveryClient discovery = finder.getBean(DiscoveryClient.class);
            one.start();
            two.start();
            await(() -> one.isReady()
                    && two.isReady()
                    && discovery.getInstances("shop").size() == 2);
            ShopClients clients = new ShopClients(instances, discovery);
            try (clients) {
                await(() -> clients.know(one));
                await(() -> clients.know(two));
                for (int restart = 0; restart < RESTARTS; restart++) {
                    ShopInstance instance = instances.get(restart % 2);
                    awaitTraffic(clients);
                    shutdowns.add(instance.terminate());
                    instance.start();
                    await(() -> instance.isReady() && clients.know(instance));
                }
                // The other instance leaves under load as well.
                awaitTraffic(clients);
                shutdowns.add(instances.get(RESTARTS % 2).terminate());
                awaitTraffic(clients);
            }
            instances.get((RESTARTS + 1) % 2).terminate();

            Set<String> written = new HashSet<>(Files.readAllLines(one.ledger));
            written.addAll(Files.readAllLines(two.ledger));
            List<String> faults = report(variant, clients, written, shutdowns);
            if (starter) {
                assertThat(faults).as("see the logs in %s", folder).isEmpty();
            } else {
                assertThat(faults)
                        .as("the control shows that this test can fail")
                        .isNotEmpty();
            }
        }
    }

    private static List<String> report(
            String variant, ShopClients clients, Set<String> written, List<Duration> shutdowns) {
        List<String> faults = new ArrayList<>();
        // Past System.out, which the build sends to a file.
        PrintStream console = new PrintStream(new FileOutputStream(FileDescriptor.err), true);
        clients.tallies.forEach((kind, tally) -> {
            List<String> lost = tally.accepted.stream()
                    .filter(order -> !written.contains(order))
                    .toList();
            console.printf(
                    "Rolling restart, %s, %s: %d of %d calls failed, %d tasks lost %s%n",
                    variant,
                    kind,
                    tally.failures.size(),
                    tally.failures.size() + tally.accepted.size(),
                    lost.size(),
                    tally.failures.stream()
                            .map(failure -> failure.replaceAll("\\d{5}", ""))
                            .distinct()
                            .limit(3)
                            .toList());
            assertThat(tally.accepted).as(kind).isNotEmpty();
            faults.addAll(tally.failures);
            lost.forEach(order -> faults.add(kind + ": the task of " + order + " was lost"));
        });
        console.printf("Rolling restart, %s: from SIGTERM to the exit %s%n", variant, shutdowns);
        return faults;
    }

    private static ShopInstance instance(Path javaHome, boolean starter, Path folder, EurekaServer eureka) {
        Map<String, Object> settings = new HashMap<>(eureka.clientSettings("shop"));
        settings.put("spring.threads.virtual.enabled", true);
        settings.put("spring.mvc.async.request-timeout", "-1");
        settings.put("engine.drain.delay", "5s");
        settings.put("engine.drain.stream-timeout", "0");
        return new ShopInstance(javaHome, starter, folder, settings);
    }

    private static ConfigurableApplicationContext finder(EurekaServer eureka) {
        Map<String, Object> settings = Stack.NO_WEB.settings("eureka");
        settings.putAll(eureka.clientSettings("finder"));
        settings.put("engine.enabled", false);
        settings.put("eureka.client.register-with-eureka", false);
        settings.put("eureka.client.fetch-registry", true);
        settings.put("eureka.client.disable-delta", true);
        settings.put("eureka.client.registry-fetch-interval-seconds", 1);
        return new SpringApplicationBuilder(DrainFixture.Root.class)
                .properties(settings)
                .registerShutdownHook(false)
                .run();
    }

    private static Path java25() throws IOException {
        String named = System.getenv("JAVA25_HOME");
        if (named != null) {
            return Path.of(named);
        }
        Path installed = Path.of("/usr/lib/jvm");
        try (Stream<Path> homes = Files.isDirectory(installed) ? Files.list(installed) : Stream.empty()) {
            Optional<Path> home =
                    homes.filter(path -> path.toString().contains("25")).findFirst();
            if (home.isEmpty()) {
                new PrintStream(new FileOutputStream(FileDescriptor.err), true)
                        .println("SKIPPED: JAVA25_HOME is not set");
            }
            Assumptions.assumeTrue(home.isPresent());
            return home.orElseThrow();
        }
    }

    private static void awaitTraffic(ShopClients clients) {
        Set<String> accepted = clients.tallies.get("HTTP/2").accepted;
        int before = accepted.size();
        await(() -> accepted.size() > before + 10);
    }

    private static void await(Callable<Boolean> condition) {
        Awaitility.await()
                .atMost(Duration.ofMinutes(5))
                .pollInterval(ofMillis(70))
                .until(condition);
    }
}

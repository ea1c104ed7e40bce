package dev.engineruntime.benchmark;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/** The same application with and without the starter. */
final class HttpComparisons {

    private static final String PLAIN = "no starter";
    private static final String TEN = "10 modules";
    private static final String THOUSAND = "1,000 modules";
    private static final Map<String, Integer> MODULES = Map.of(PLAIN, 0, TEN, 10, THOUSAND, 1000);
    private static final int WARM_UP_SECONDS = 30;

    private HttpComparisons() {}

    // Two JVMs of one program can differ by more than the starter costs, so three pairs are measured.
    static void throughput() throws Exception {
        Rounds controller = new Rounds("requests/s");
        for (int pair = 0; pair < 3; pair++) {
            load(controller, List.of(TEN, PLAIN), name -> "/hello");
        }
        controller.compare("A trivial controller", TEN, PLAIN);

        Rounds probe = new Rounds("requests/s");
        load(
                probe,
                List.of(THOUSAND, TEN, PLAIN),
                name -> name.equals(PLAIN) ? "/actuator/health/readiness" : "/health/ready");
        probe.compare("The readiness probe: /health/ready against Boot's own", TEN, PLAIN)
                .compare("The same with many modules", THOUSAND, TEN);
    }

    static void startup() throws Exception {
        new Rounds("ms")
                .run(11, List.of(TEN, PLAIN), name -> {
                    try (ForkedApplication application = new ForkedApplication(MODULES.get(name))) {
                        return application.startupMillis;
                    }
                })
                .compare("From launching the JVM until the application has started", TEN, PLAIN);
    }

    private static void load(Rounds rounds, List<String> names, UnaryOperator<String> path) throws Exception {
        Map<String, ForkedApplication> applications = new HashMap<>();
        try {
            for (String name : names) {
                applications.put(name, new ForkedApplication(MODULES.get(name)));
                applications.get(name).requestsPerSecond(path.apply(name), WARM_UP_SECONDS);
            }
            rounds.run(9, names, name -> applications.get(name).requestsPerSecond(path.apply(name), 1));
        } finally {
            applications.values().forEach(ForkedApplication::close);
        }
    }
}

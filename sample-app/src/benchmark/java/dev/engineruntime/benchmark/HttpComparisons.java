package dev.engineruntime.benchmark;

import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/** The same application with and without the starter. */
final class HttpComparisons {

    private static final int WARM_UP_SECONDS = 25;

    private HttpComparisons() {}

    static void throughput() throws Exception {
        try (ForkedApplication plain = new ForkedApplication(0);
                ForkedApplication ten = new ForkedApplication(10);
                ForkedApplication thousand = new ForkedApplication(1000)) {
            Map<String, ForkedApplication> applications =
                    Map.of("10 modules", ten, "no starter", plain, "1,000 modules", thousand);
            warmRounds(List.of("10 modules", "no starter"), 21, applications, name -> "/hello")
                    .compare("A trivial controller", "10 modules", "no starter");
            warmRounds(
                            List.of("1,000 modules", "10 modules", "no starter"),
                            9,
                            applications,
                            name -> name.equals("no starter") ? "/actuator/health/readiness" : "/health/ready")
                    .compare("The readiness probe: /health/ready against Boot's own", "10 modules", "no starter")
                    .compare("The same with many modules", "1,000 modules", "10 modules");
        }
    }

    static void startup() throws Exception {
        new Rounds("ms", 11, List.of("10 modules", "no starter"), name -> {
                    try (ForkedApplication application = new ForkedApplication(name.equals("no starter") ? 0 : 10)) {
                        return application.startupMillis;
                    }
                })
                .compare("From launching the JVM until the application has started", "10 modules", "no starter");
    }

    private static Rounds warmRounds(
            List<String> names, int rounds, Map<String, ForkedApplication> applications, UnaryOperator<String> path)
            throws Exception {
        for (String name : names) {
            applications.get(name).requestsPerSecond(path.apply(name), WARM_UP_SECONDS);
        }
        return new Rounds(
                "requests/s", rounds, names, name -> applications.get(name).requestsPerSecond(path.apply(name), 1));
    }
}

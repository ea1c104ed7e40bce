package dev.engineruntime.benchmark;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.UnaryOperator;

/**
 * The same application with and without the starter. The sides run at the same time, so that whatever disturbs the
 * machine meets them alike. A second side with no starter shows how small a difference the method can see.
 */
final class HttpComparisons {

    private static final String PLAIN = "no starter";
    private static final String CONTROL = "no starter again";
    private static final String NONE = "no modules";
    private static final String TEN = "10 modules";
    private static final String THOUSAND = "1,000 modules";
    private static final Map<String, Integer> MODULES = Map.of(
            PLAIN,
            ForkedApplication.NO_STARTER,
            CONTROL,
            ForkedApplication.NO_STARTER,
            NONE,
            0,
            TEN,
            10,
            THOUSAND,
            1000);

    /** What the optimizing compiler makes of one program differs from JVM to JVM by more than the starter costs. */
    private static final String REPEATABLE = "-XX:TieredStopAtLevel=1";

    private HttpComparisons() {}

    static void requests() throws Exception {
        compare(
                load(List.of(TEN, PLAIN, CONTROL), name -> "/hello"),
                "A trivial controller",
                List.of(TEN, PLAIN),
                List.of(CONTROL, PLAIN));
        compare(
                load(
                        List.of(THOUSAND, TEN, PLAIN),
                        name -> name.equals(PLAIN) ? "/actuator/health/readiness" : "/health/ready"),
                "The readiness probe",
                List.of(TEN, PLAIN),
                List.of(THOUSAND, TEN));
    }

    // After a collection, Micrometer loads some 70 classes for its meters. With this much room there is none.
    static void classes() throws Exception {
        Rounds rounds = new Rounds("classes").run(1, List.of(PLAIN, NONE, TEN), name -> {
            try (ForkedApplication application =
                    new ForkedApplication(MODULES.get(name), "-Xmn400m", "-XX:MetaspaceSize=200m")) {
                return application.start.get("classes");
            }
        });
        rounds.compare("Loaded until the application has started", NONE, PLAIN).compare("The same", TEN, PLAIN);
    }

    static void startup() throws Exception {
        Map<String, Rounds> byMeasure = new LinkedHashMap<>();
        for (int round = 0; round < 9; round++) {
            record(byMeasure, together(List.of(TEN, PLAIN), name -> {
                try (ForkedApplication application = new ForkedApplication(MODULES.get(name))) {
                    return application.start;
                }
            }));
        }
        byMeasure
                .values()
                .forEach(rounds ->
                        rounds.compare("From launching the JVM until the application has started", TEN, PLAIN));
    }

    private static Map<String, Rounds> load(List<String> names, UnaryOperator<String> path) throws Exception {
        Map<String, Rounds> byMeasure = new LinkedHashMap<>();
        for (int set = 0; set < 3; set++) {
            Map<String, ForkedApplication> applications = new ConcurrentHashMap<>();
            try {
                together(names, name -> {
                    applications.put(name, new ForkedApplication(MODULES.get(name), REPEATABLE));
                    return applications.get(name).load(path.apply(name), 8);
                });
                for (int round = 0; round < 3; round++) {
                    record(
                            byMeasure,
                            together(names, name -> applications.get(name).load(path.apply(name), 3)));
                }
            } finally {
                applications.values().forEach(ForkedApplication::close);
            }
        }
        return byMeasure;
    }

    private static void compare(Map<String, Rounds> byMeasure, String work, List<String> pair, List<String> otherPair) {
        byMeasure
                .values()
                .forEach(rounds -> rounds.compare(work, pair.get(0), pair.get(1))
                        .compare(work, otherPair.get(0), otherPair.get(1)));
    }

    private static void record(Map<String, Rounds> byMeasure, Map<String, Map<String, Double>> round) {
        round.forEach((name, figures) -> figures.forEach((measure, value) ->
                byMeasure.computeIfAbsent(measure, Rounds::new).add(name, value)));
    }

    private static Map<String, Map<String, Double>> together(List<String> names, Side side) throws Exception {
        ExecutorService threads = Executors.newCachedThreadPool();
        try {
            List<Future<Map<String, Double>>> ended = threads.invokeAll(names.stream()
                    .<Callable<Map<String, Double>>>map(name -> () -> side.measure(name))
                    .toList());
            Map<String, Map<String, Double>> results = new LinkedHashMap<>();
            for (int i = 0; i < names.size(); i++) {
                results.put(names.get(i), ended.get(i).get());
            }
            return results;
        } finally {
            threads.shutdown();
        }
    }

    private interface Side {

        Map<String, Double> measure(String name) throws Exception;
    }
}

package dev.engineruntime.benchmark;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;

/** Measurements that were taken in turns, so that a drift of the machine meets them all alike. */
final class Rounds {

    private final Map<String, List<Double>> results = new LinkedHashMap<>();
    private final String unit;

    Rounds(String unit) {
        this.unit = unit;
    }

    Rounds run(int rounds, List<String> names, Measure measure) throws Exception {
        List<String> order = new ArrayList<>(names);
        for (int round = 0; round < rounds; round++) {
            for (String name : order) {
                add(name, measure.take(name));
            }
            Collections.reverse(order);
        }
        return this;
    }

    void add(String name, double value) {
        results.computeIfAbsent(name, unused -> new ArrayList<>()).add(value);
    }

    /** The ratio is taken within each round. */
    Rounds compare(String work, String ours, String peer) {
        List<Double> ratios = IntStream.range(0, results.get(ours).size())
                .mapToObj(i -> results.get(ours).get(i) / results.get(peer).get(i))
                .toList();
        System.out.printf(
                "%s%n  %s: %s %s%n  %s: %s %s%n  ratio: %s%n",
                work, ours, spread(results.get(ours)), unit, peer, spread(results.get(peer)), unit, spread(ratios));
        return this;
    }

    static String spread(List<Double> values) {
        List<Double> sorted = values.stream().sorted().toList();
        double median = (sorted.get(sorted.size() / 2) + sorted.get((sorted.size() - 1) / 2)) / 2;
        String number = median >= 100 ? "%,.0f" : median >= 10 ? "%.1f" : "%.3f";
        return String.format(
                Locale.ROOT,
                number + " (" + number + " to " + number + ")",
                median,
                sorted.get(0),
                sorted.get(sorted.size() - 1));
    }

    interface Measure {

        double take(String name) throws Exception;
    }
}

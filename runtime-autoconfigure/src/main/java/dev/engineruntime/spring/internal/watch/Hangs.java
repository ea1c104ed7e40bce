package dev.engineruntime.spring.internal.watch;

import dev.engineruntime.spring.internal.threads.Hang;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The hanging threads of one entry, grouped by the place where they wait. */
public record Hangs(List<Place> places) {

    static final Hangs NONE = new Hangs(List.of());
    private static final int MOST_PLACES = 10;

    /** Keeps the places that have lasted longest, in that order. */
    static Hangs of(List<Hang> hangs) {
        Map<String, Place> byPlace = new LinkedHashMap<>();
        hangs.stream()
                .sorted(Comparator.comparing(Hang::lasted).reversed())
                .map(hang -> new Place(hang, 1))
                .forEach(place -> byPlace.merge(
                        place.key(), place, (first, next) -> new Place(first.longest(), first.threads() + 1)));
        return new Hangs(byPlace.values().stream().limit(MOST_PLACES).toList());
    }

    public @Nullable Hang longest() {
        return places.isEmpty() ? null : places.get(0).longest();
    }

    /** The threads that wait at one line for one sort of thing. */
    public record Place(Hang longest, int threads) {

        String key() {
            return longest.where().waitingAt() + " " + longest.where().waitingFor();
        }

        String inWords() {
            return (threads == 1 ? "Thread '" + longest.where().threadName() + "' has" : threads + " threads have")
                    + " been in one call for " + Finding.span(longest.lasted()) + ", "
                    + longest.where().waitingFor().inWords();
        }
    }
}

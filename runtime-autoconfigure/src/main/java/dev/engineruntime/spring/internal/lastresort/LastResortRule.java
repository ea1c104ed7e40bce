package dev.engineruntime.spring.internal.lastresort;

import static java.util.Objects.requireNonNullElse;

import dev.engineruntime.spring.internal.watch.Custody;
import dev.engineruntime.spring.internal.watch.WorkState;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToIntFunction;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides when work has been in trouble for long enough. It reads no clock and touches nothing: its answers follow from
 * the sightings and the times that it is given, which are running time since any one origin.
 */
final class LastResortRule {

    private static final int MOST_DOUBLINGS = 4;

    private final @Nullable Duration deadAfter;
    private final @Nullable Duration hungAfter;
    private final double jitter;
    private final ToIntFunction<String> earlierRuns;
    private Map<String, Streak> streaks = Map.of();

    /**
     * Takes the user's two waits.
     *
     * @param jitter the share that this process adds to each wait
     * @param earlierRuns how many previous runs in a row the last resort has ended for a piece of work
     */
    LastResortRule(
            @Nullable Duration deadAfter,
            @Nullable Duration hungAfter,
            double jitter,
            ToIntFunction<String> earlierRuns) {
        this.deadAfter = deadAfter;
        this.hungAfter = hungAfter;
        this.jitter = jitter;
        this.earlierRuns = earlierRuns;
    }

    /** Between none and a half, so that replicas with one cause do not go together. */
    static double randomJitter(RandomGenerator random) {
        return random.nextDouble(0.5);
    }

    /**
     * Takes one reading of all work. Returns the waits that are running, the nearest end first.
     *
     * @param countsFor for how long time has counted without a break. It does not while the application starts or stops
     */
    List<Countdown> judge(Duration now, Duration countsFor, List<Sighting> sightings) {
        Map<String, Streak> present = new HashMap<>();
        List<Countdown> countdowns = new ArrayList<>();
        for (Sighting seen : sightings) {
            Streak streak = follow(streaks.get(seen.work()), seen, now);
            present.put(seen.work(), streak);
            Stream.of(
                            deathOf(seen, shorter(now.minus(streak.deadSince()), countsFor)),
                            hangOf(seen, shorter(now.minus(streak.exposedSince()), countsFor)))
                    .filter(Objects::nonNull)
                    .min(Comparator.comparing(Countdown::left))
                    .ifPresent(countdowns::add);
        }
        streaks = present;
        countdowns.sort(Comparator.comparing(Countdown::left));
        return countdowns;
    }

    @SuppressWarnings("ReferenceEquality")
    private static Streak follow(@Nullable Streak before, Sighting seen, Duration now) {
        if (before == null) {
            boolean exposed = seen.custody() != Custody.HANDLED;
            return new Streak(seen, now, exposed ? now.minus(requireNonNullElse(seen.hungFor(), Duration.ZERO)) : now);
        }
        boolean stillDead = isDeadForGood(before.last())
                && isDeadForGood(seen)
                && before.last().death() == seen.death();
        boolean stillExposed = before.last().custody() != Custody.HANDLED;
        return new Streak(seen, stillDead ? before.deadSince() : now, stillExposed ? before.exposedSince() : now);
    }

    private static boolean isDeadForGood(Sighting seen) {
        return seen.state() == WorkState.DEAD && (seen.custody() == Custody.NONE || seen.custody() == Custody.STUCK);
    }

    private @Nullable Countdown deathOf(Sighting seen, Duration deadFor) {
        return deadAfter != null && isDeadForGood(seen) ? countdown(seen.work(), false, deadAfter, deadFor) : null;
    }

    private @Nullable Countdown hangOf(Sighting seen, Duration exposedFor) {
        Duration hungFor = seen.hungFor();
        boolean counts = seen.state() == WorkState.SLOW ? seen.custody() != Custody.HANDLED : isDeadForGood(seen);
        return hungAfter != null && hungFor != null && counts
                ? countdown(seen.work(), true, hungAfter, shorter(hungFor, exposedFor))
                : null;
    }

    private Countdown countdown(String work, boolean hung, Duration wait, Duration lasted) {
        double factor = (1 + jitter) * (1 << Math.min(MOST_DOUBLINGS, earlierRuns.applyAsInt(work)));
        return new Countdown(
                work,
                hung,
                lasted,
                Duration.ofNanos((long) (wait.toNanos() * factor)).minus(lasted));
    }

    private static Duration shorter(Duration one, Duration other) {
        return one.compareTo(other) < 0 ? one : other;
    }

    /**
     * One reading of one piece of work.
     *
     * @param hungFor how long its longest hang has lasted, if it has one
     * @param death tells one death from the next, where the application itself replaces what has died
     */
    record Sighting(
            String work,
            WorkState state,
            Custody custody,
            @Nullable Duration hungFor,
            @Nullable Object death) {}

    /** The wait for work that is dead, or else hangs. */
    record Countdown(String work, boolean hung, Duration lasted, Duration left) {

        boolean isOver() {
            return left.compareTo(Duration.ZERO) <= 0;
        }
    }

    /** The last sighting, since when the work has been dead, and since when its supervision has not had it in hand. */
    private record Streak(Sighting last, Duration deadSince, Duration exposedSince) {}
}

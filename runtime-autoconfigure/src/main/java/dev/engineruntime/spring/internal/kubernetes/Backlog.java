package dev.engineruntime.spring.internal.kubernetes;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Folds repeats into series, and says which one the API server may be told of next. Its size is bounded. */
final class Backlog {

    /** A call is earned this often. No series is updated more often, and nothing is tried again sooner. */
    static final Duration PACE = Duration.ofSeconds(30);

    static final int MOST_SAVED_CALLS = 25;
    /** Calls that are kept back, so that a storm cannot silence the process's last words. */
    static final int RESERVED_CALLS = 5;

    private static final int MOST_SERIES = 100;

    private final LongSupplier nanoTime;
    /** The one that was repeated last comes last. */
    @GuardedBy("this")
    private final Map<String, Series> all = new LinkedHashMap<>();

    @GuardedBy("this")
    private long savedNanos = MOST_SAVED_CALLS * PACE.toNanos();

    @GuardedBy("this")
    private long savedAt;

    Backlog(LongSupplier nanoTime) {
        this.nanoTime = nanoTime;
        this.savedAt = nanoTime.getAsLong();
    }

    /** Returns whether it is news, as opposed to a repeat. */
    synchronized boolean add(Notice notice) {
        Series known = all.remove(notice.seriesKey());
        Series series = known != null ? known : new Series(notice);
        series.count = Math.max(series.count, series.count + 1);
        series.lastAt = Instant.now();
        all.put(notice.seriesKey(), series);
        if (all.size() > MOST_SERIES) {
            Series oldest = all.values().stream()
                    .min(Comparator.comparing(Series::isUntoldLastWord))
                    .orElseThrow();
            all.remove(oldest.notice.seriesKey());
        }
        return known == null;
    }

    /** Spends a call on the most urgent series: last words, then news, then repeats. */
    synchronized @Nullable Update next() {
        long now = nanoTime.getAsLong();
        savedNanos = Math.min(MOST_SAVED_CALLS * PACE.toNanos(), savedNanos + (now - savedAt));
        savedAt = now;
        long calls = savedNanos / PACE.toNanos();
        Series due = all.values().stream()
                .filter(series -> series.told < series.count)
                .filter(series -> series.told == 0 || now - series.toldAt >= PACE.toNanos())
                .filter(series -> calls > (series.isUntoldLastWord() ? 0 : RESERVED_CALLS))
                .min(Comparator.comparing((Series series) -> !series.isUntoldLastWord())
                        .thenComparingLong(series -> series.told == 0 ? Long.MIN_VALUE : series.toldAt - now))
                .orElse(null);
        if (due == null) {
            return null;
        }
        savedNanos -= PACE.toNanos();
        return new Update(due.eventName, due.notice, due.firstAt, due.lastAt, due.count, due.told == 0);
    }

    /** Notes how many of a series the API server knows of. With none, the event is made anew. */
    synchronized void told(Update update, int count) {
        Series series = all.get(update.notice().seriesKey());
        if (series != null && series.eventName.equals(update.eventName())) {
            series.told = count;
            series.toldAt = nanoTime.getAsLong();
        }
    }

    record Update(String eventName, Notice notice, Instant firstAt, Instant lastAt, int count, boolean isNew) {}

    private static final class Series {
        final String eventName = Pod.newEventName();
        final Instant firstAt = Instant.now();
        final Notice notice;
        Instant lastAt = firstAt;
        int count;
        int told;
        long toldAt;

        Series(Notice notice) {
            this.notice = notice;
        }

        boolean isUntoldLastWord() {
            return told == 0 && notice.reason().isLastWord();
        }
    }
}

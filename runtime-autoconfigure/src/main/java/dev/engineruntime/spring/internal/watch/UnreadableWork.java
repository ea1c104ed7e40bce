package dev.engineruntime.spring.internal.watch;

import dev.engineruntime.internal.text.Throwables;
import dev.engineruntime.spring.BackgroundWork;
import dev.engineruntime.spring.WorkCondition;

/** The entry of work that was found but cannot be watched. */
public record UnreadableWork(String id, String kind, String reason) implements BackgroundWork {

    public static UnreadableWork scoped(String id, String kind) {
        return new UnreadableWork(
                id,
                kind,
                "It is a scoped bean, and reading it would create it. Make it a singleton to have it watched");
    }

    public static UnreadableWork because(Throwable fault, String id, String kind) {
        return new UnreadableWork(id, kind, reasonFor(fault));
    }

    static String reasonFor(Throwable fault) {
        return "It cannot be read, so nothing is known of it. If this version of its library is not supported, engine.watch.exclude leaves its kind out: "
                + Throwables.describe(fault);
    }

    @Override
    public WorkCondition condition() {
        return WorkCondition.unknown(reason);
    }
}

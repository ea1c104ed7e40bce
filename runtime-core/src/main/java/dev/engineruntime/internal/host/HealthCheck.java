package dev.engineruntime.internal.host;

import dev.engineruntime.ModuleHealth;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A check that the runtime schedules. */
public sealed interface HealthCheck {

    /** The answer for something adopted that is off on purpose. It then shows as stopped, and moves no probe. */
    ModuleHealth DORMANT = ModuleHealth.degraded("The application has not started it, or stopped it on purpose");

    /** Whether it looks at something that a restart cannot mend, so that what would be broken is unavailable. */
    boolean external();

    /** Whether an answer that is late says nothing about the module, so that it only counts as degraded. */
    default boolean patient() {
        return false;
    }

    /** Holds a thread and one of the check slots. */
    record Blocking(boolean external, boolean patient, Callable<@Nullable ModuleHealth> call) implements HealthCheck {

        public Blocking(boolean external, Callable<@Nullable ModuleHealth> call) {
            this(external, false, call);
        }
    }

    /** Holds neither while it waits. Cancelling the future abandons the check. */
    record Async(boolean external, Supplier<CompletableFuture<ModuleHealth>> begin) implements HealthCheck {}
}

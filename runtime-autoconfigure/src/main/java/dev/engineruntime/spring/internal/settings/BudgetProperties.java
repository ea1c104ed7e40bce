package dev.engineruntime.spring.internal.settings;

import dev.engineruntime.internal.host.InvalidSetting;
import java.time.Duration;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A limit on restarts within a sliding window.
 *
 * @param maxRestarts How many restarts the window may hold.
 * @param window Length of the sliding window.
 */
public record BudgetProperties(
        @Nullable Integer maxRestarts, @Nullable Duration window) {

    static final BudgetProperties NONE = new BudgetProperties(null, null);

    void applyTo(BiConsumer<Integer, Duration> budget, String prefix, BudgetProperties defaults) {
        if (maxRestarts == null && window == null) {
            return;
        }
        Integer restarts = maxRestarts != null ? maxRestarts : defaults.maxRestarts;
        Duration length = window != null ? window : defaults.window;
        if (restarts == null || length == null) {
            throw new InvalidSetting(
                    prefix + (restarts == null ? ".budget.window" : ".budget.max-restarts"),
                    "A budget needs both max-restarts and window.",
                    "Set " + prefix + (restarts == null ? ".budget.max-restarts" : ".budget.window") + " too.");
        }
        budget.accept(restarts, length);
    }
}

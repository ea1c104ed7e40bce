package dev.engineruntime.internal.host;

import dev.engineruntime.EngineConfigurationException;
import dev.engineruntime.internal.text.Text;
import org.jspecify.annotations.Nullable;

/** A configuration error that knows its key, so that Spring can add where the key was set. */
public final class InvalidSetting extends EngineConfigurationException {

    private final String key;
    private final String problem;
    private final String action;
    private final @Nullable String origin;

    public InvalidSetting(String key, String problem, String action) {
        this(key, problem, action, null);
    }

    private InvalidSetting(String key, String problem, String action, @Nullable String origin) {
        super(Text.oneLine(key + (origin == null ? "" : " (" + origin + ")") + ": " + problem + " " + action));
        this.key = key;
        this.problem = problem;
        this.action = action;
        this.origin = origin;
    }

    public InvalidSetting at(String actualKey, String where) {
        return new InvalidSetting(actualKey, problem, action, where);
    }

    public String key() {
        return key;
    }

    public String problem() {
        return problem;
    }

    public String action() {
        return action;
    }

    public @Nullable String origin() {
        return origin;
    }
}

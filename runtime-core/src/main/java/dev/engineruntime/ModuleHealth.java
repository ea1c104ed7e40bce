package dev.engineruntime;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The result of a health check. It is immutable. Reports show its reason with secrets masked.
 *
 * <pre>{@code
 * return client.isConnected() ? ModuleHealth.up() : ModuleHealth.unavailable("The broker is down");
 * }</pre>
 */
public final class ModuleHealth {

    private static final ModuleHealth UP = new ModuleHealth(Status.UP, null);

    private final Status status;
    private final @Nullable String reason;

    private ModuleHealth(Status status, @Nullable String reason) {
        this.status = status;
        this.reason = reason;
    }

    /** Working. */
    public static ModuleHealth up() {
        return UP;
    }

    /** Working, and worth a look. The module stays ready. */
    public static ModuleHealth degraded(@Nullable String reason) {
        return new ModuleHealth(Status.DEGRADED, reason);
    }

    /** Something outside is down. The module is not ready, and is not restarted, because that would not help. */
    public static ModuleHealth unavailable(@Nullable String reason) {
        return new ModuleHealth(Status.UNAVAILABLE, reason);
    }

    /** The module itself is not working. Enough of these in a row end its run. */
    public static ModuleHealth broken(@Nullable String reason) {
        return new ModuleHealth(Status.BROKEN, reason);
    }

    /** How well the module is. */
    public Status status() {
        return status;
    }

    /** Why it is not up, or {@code null} if no reason was given. */
    public @Nullable String reason() {
        return reason;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ModuleHealth health && status == health.status && Objects.equals(reason, health.reason);
    }

    @Override
    public int hashCode() {
        return Objects.hash(status, reason);
    }

    @Override
    public String toString() {
        return reason == null ? status.name() : status + ": " + reason;
    }

    /** From best to worst. */
    public enum Status {
        /** See {@link ModuleHealth#up()}. */
        UP,
        /** See {@link ModuleHealth#degraded}. */
        DEGRADED,
        /** See {@link ModuleHealth#unavailable}. */
        UNAVAILABLE,
        /** See {@link ModuleHealth#broken}. */
        BROKEN
    }
}

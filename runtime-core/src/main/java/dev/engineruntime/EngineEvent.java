package dev.engineruntime;

import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An entry of the timeline. In Spring each is an application event: take it in an {@code @EventListener} method. */
public interface EngineEvent {

    /** Counts from 1, without gaps. */
    long sequence();

    Instant at();

    /** In snake case, such as {@code module_failed}. Later releases may add types. */
    String type();

    @Nullable
    String moduleId();

    String message();

    /** The further fields of this type, as the {@code runtime-story} report has them, such as a plan's {@code scope}. */
    Map<String, Object> details();
}

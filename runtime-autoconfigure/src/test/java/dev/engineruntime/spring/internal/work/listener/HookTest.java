package dev.engineruntime.spring.internal.work.listener;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class HookTest {

    private final Object marker = new Object();
    private final Hook hook = new Hook(marker);
    private Object listener;

    @Test
    void aListenerIsWrappedHoweverLateAndOftenItIsSet() {
        for (int search = 0; search < 5; search++) {
            hook.ensureAround(listener, this::wrap);
        }
        assertThat(listener).isNull();

        for (int set = 0; set < 5; set++) {
            listener = new StringBuilder();
            hook.ensureAround(listener, this::wrap);
            hook.ensureAround(listener, this::wrap);
            assertThat(((Wrapper) listener).own).isInstanceOf(StringBuilder.class);
        }
    }

    @Test
    void wrappersThatCannotBeFoundAgainDoNotPileUp() {
        int[] installs = {0};

        for (int search = 0; search < 10; search++) {
            hook.ensureAround(new StringBuilder(), () -> installs[0]++);
        }

        assertThat(installs[0]).isEqualTo(3);
    }

    private void wrap() {
        listener = new Wrapper(listener, marker);
    }

    record Wrapper(Object own, Object marker) {}
}

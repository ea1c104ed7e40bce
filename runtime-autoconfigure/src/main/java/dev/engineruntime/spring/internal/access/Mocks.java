package dev.engineruntime.spring.internal.access;

import org.springframework.util.ClassUtils;

/** Recognises Mockito's mocks and spies, which the engine must not call: a test may verify that nothing did. */
public final class Mocks {
    private static final boolean MOCKITO_PRESENT =
            ClassUtils.isPresent("org.mockito.Mockito", Mocks.class.getClassLoader());

    /** Mockito adds this class to the boot class path when it makes its first inline mock. */
    private static final String INLINE_DISPATCHER =
            "org.mockito.internal.creation.bytebuddy.inject.MockMethodDispatcher";

    private Mocks() {}

    public static boolean isMock(Object candidate) {
        return MOCKITO_PRESENT && (candidate.getClass().getName().contains("$MockitoMock$") || isInlineMock(candidate));
    }

    // Asking Mockito before it is in use would make it attach its agent.
    private static boolean isInlineMock(Object candidate) {
        try {
            Class.forName(INLINE_DISPATCHER, false, null);
            ClassLoader loader = Mocks.class.getClassLoader();
            Object details = Class.forName("org.mockito.Mockito", true, loader)
                    .getMethod("mockingDetails", Object.class)
                    .invoke(null, candidate);
            return (Boolean) Class.forName("org.mockito.MockingDetails", true, loader)
                    .getMethod("isMock")
                    .invoke(details);
        } catch (ReflectiveOperationException | LinkageError notInUse) {
            return false;
        }
    }
}

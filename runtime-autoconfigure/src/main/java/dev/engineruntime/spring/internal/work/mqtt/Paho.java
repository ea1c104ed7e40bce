package dev.engineruntime.spring.internal.work.mqtt;

import dev.engineruntime.spring.internal.access.PrivateMember;
import java.util.List;
import org.eclipse.paho.client.mqttv3.MqttConnectOptions;
import org.eclipse.paho.client.mqttv3.MqttException;
import org.eclipse.paho.mqttv5.client.MqttConnectionOptions;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ClassUtils;

/** What differs between Paho's two clients. An application usually has only one of them. */
final class Paho {

    private static final boolean HAS_3 = has("org.eclipse.paho.client.mqttv3.MqttConnectOptions");
    private static final boolean HAS_5 = has("org.eclipse.paho.mqttv5.client.MqttConnectionOptions");

    private Paho() {}

    /** Whether a client with these options reconnects by itself. */
    static boolean reconnects(@Nullable Object options) {
        return (HAS_3 && options instanceof MqttConnectOptions of3 && of3.isAutomaticReconnect())
                || (HAS_5 && options instanceof MqttConnectionOptions of5 && of5.isAutomaticReconnect());
    }

    static boolean isRefusedSubscription(@Nullable Throwable cause) {
        return HAS_3
                && cause instanceof MqttException of3
                && of3.getReasonCode() == MqttException.REASON_CODE_SUBSCRIBE_FAILED;
    }

    /** The threads that hand this client's messages to its adapter. They can be found only by their name. */
    static List<Thread> deliveringThreads(String clientId) {
        return Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> thread.getName().equals("MQTT Call: " + clientId))
                .toList();
    }

    static boolean isDelivering(Thread thread) {
        return (HAS_3 && PrivateMember.PAHO_3_DELIVERY.exists() && PrivateMember.PAHO_3_DELIVERY.mayBeRunningOn(thread))
                || (HAS_5
                        && PrivateMember.PAHO_5_DELIVERY.exists()
                        && PrivateMember.PAHO_5_DELIVERY.mayBeRunningOn(thread));
    }

    private static boolean has(String className) {
        return ClassUtils.isPresent(className, Paho.class.getClassLoader());
    }
}

package ordinary;

import net.javacrumbs.shedlock.spring.annotation.EnableSchedulerLock;

@SuppressWarnings("removal")
@EnableSchedulerLock(defaultLockAtMostFor = "1m", interceptMode = EnableSchedulerLock.InterceptMode.PROXY_SCHEDULER)
public class LockOnScheduler {}

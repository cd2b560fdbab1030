CREATE TYPE "quality" AS ENUM ('good', 'doubtful', 'none');

CREATE TABLE "census" (
    "id" INTEGER NOT NULL,
    "revision" INTEGER NOT NULL,

    CONSTRAINT "census_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "wards" (
    "id" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "revision" INTEGER NOT NULL DEFAULT 0,

    CONSTRAINT "wards_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "beds" (
    "id" SERIAL NOT NULL,
    "ward_id" TEXT NOT NULL,
    "room" TEXT NOT NULL,
    "name" TEXT NOT NULL,

    CONSTRAINT "beds_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "gateways" (
    "id" TEXT NOT NULL,
    "ward_id" TEXT NOT NULL,
    "password_hash" TEXT,
    "status" JSONB,
    "status_at" TIMESTAMPTZ(3),

    CONSTRAINT "gateways_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "rejection_counts" (
    "gateway_id" TEXT NOT NULL,
    "code" TEXT NOT NULL,
    "count" BIGINT NOT NULL,
    "last_reason" TEXT NOT NULL,
    "last_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "rejection_counts_pkey" PRIMARY KEY ("gateway_id","code")
);

CREATE TABLE "devices" (
    "key" SERIAL NOT NULL,
    "id" TEXT NOT NULL,
    "gateway_id" TEXT,
    "model" TEXT,
    "method" TEXT,
    "polarity" TEXT,
    "swap_channels" BOOLEAN NOT NULL DEFAULT false,
    "revision" INTEGER NOT NULL DEFAULT 0,

    CONSTRAINT "devices_pkey" PRIMARY KEY ("key")
);

CREATE TABLE "calibrations" (
    "id" SERIAL NOT NULL,
    "device_key" INTEGER,
    "model" TEXT,
    "version" INTEGER NOT NULL,
    "curve" JSONB,
    "evidence" JSONB,
    "note" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "calibrations_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "analysis_profiles" (
    "id" SERIAL NOT NULL,
    "settings" JSONB NOT NULL,

    CONSTRAINT "analysis_profiles_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "patients" (
    "id" UUID NOT NULL,
    "mrn" TEXT NOT NULL,
    "family" TEXT NOT NULL,
    "given" TEXT NOT NULL,
    "birth_date" DATE,
    "simulated" BOOLEAN NOT NULL DEFAULT false,
    "ratio_correction" DOUBLE PRECISION,
    "updated_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "patients_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "stays" (
    "id" UUID NOT NULL,
    "patient_id" UUID NOT NULL,
    "started_at" TIMESTAMPTZ(3) NOT NULL,
    "ended_at" TIMESTAMPTZ(3),

    CONSTRAINT "stays_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "occupancies" (
    "id" SERIAL NOT NULL,
    "stay_id" UUID NOT NULL,
    "bed_id" INTEGER NOT NULL,
    "started_at" TIMESTAMPTZ(3) NOT NULL,
    "ended_at" TIMESTAMPTZ(3),

    CONSTRAINT "occupancies_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "assignments" (
    "id" SERIAL NOT NULL,
    "device_key" INTEGER NOT NULL,
    "patient_id" UUID NOT NULL,
    "started_at" TIMESTAMPTZ(3) NOT NULL,
    "ended_at" TIMESTAMPTZ(3),

    CONSTRAINT "assignments_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "windows" (
    "device_key" INTEGER NOT NULL,
    "duration_ms" INTEGER NOT NULL,
    "measured_at" TIMESTAMPTZ(3) NOT NULL,
    "boot" BIGINT NOT NULL,
    "seq" BIGINT NOT NULL,
    "rate_hz" DOUBLE PRECISION NOT NULL,
    "received_at" TIMESTAMPTZ(3) NOT NULL,
    "body" BYTEA NOT NULL,

    CONSTRAINT "windows_pkey" PRIMARY KEY ("device_key","measured_at","boot","seq")
) PARTITION BY RANGE ("measured_at");

CREATE TABLE "window_names" (
    "device_key" INTEGER NOT NULL,
    "boot" BIGINT NOT NULL,
    "block" BIGINT NOT NULL,
    "seen" BIGINT NOT NULL,

    CONSTRAINT "window_names_pkey" PRIMARY KEY ("device_key","boot","block")
);

CREATE TABLE "undated_windows" (
    "device_key" INTEGER NOT NULL,
    "boot" BIGINT NOT NULL,
    "seq" BIGINT NOT NULL,
    "received_at" TIMESTAMPTZ(3) NOT NULL,
    "packed" BYTEA NOT NULL,

    CONSTRAINT "undated_windows_pkey" PRIMARY KEY ("device_key","boot","seq")
);

CREATE TABLE "readings" (
    "time" TIMESTAMPTZ(3) NOT NULL,
    "device_key" INTEGER NOT NULL,
    "assignment_id" INTEGER,
    "profile_id" INTEGER NOT NULL,
    "pulse_bpm" REAL,
    "spo2" REAL,
    "ratio" REAL,
    "perfusion_index" REAL,
    "quality" "quality" NOT NULL,
    "live" BOOLEAN NOT NULL,
    "reason" TEXT,

    CONSTRAINT "readings_pkey" PRIMARY KEY ("device_key","time")
) PARTITION BY RANGE ("time");

CREATE TABLE "analysis_jobs" (
    "id" BIGSERIAL NOT NULL,
    "device_key" INTEGER NOT NULL,
    "from_at" TIMESTAMPTZ(3) NOT NULL,
    "to_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "analysis_jobs_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "users" (
    "id" UUID NOT NULL,
    "username" TEXT NOT NULL,
    "password_hash" TEXT NOT NULL,

    CONSTRAINT "users_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "sessions" (
    "token_hash" TEXT NOT NULL,
    "user_id" UUID NOT NULL,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "sessions_pkey" PRIMARY KEY ("token_hash")
);

CREATE TABLE "api_tokens" (
    "id" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "token_hash" TEXT NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "api_tokens_pkey" PRIMARY KEY ("id")
);

CREATE UNIQUE INDEX "beds_ward_id_room_name_key" ON "beds"("ward_id", "room", "name");

CREATE UNIQUE INDEX "devices_id_key" ON "devices"("id");

CREATE INDEX "devices_gateway_id_idx" ON "devices"("gateway_id");

CREATE INDEX "devices_revision_idx" ON "devices"("revision");

CREATE UNIQUE INDEX "calibrations_device_key_version_key" ON "calibrations"("device_key", "version");

CREATE UNIQUE INDEX "calibrations_model_version_key" ON "calibrations"("model", "version");

CREATE UNIQUE INDEX "analysis_profiles_settings_key" ON "analysis_profiles"("settings");

CREATE UNIQUE INDEX "patients_mrn_key" ON "patients"("mrn");

CREATE INDEX "stays_patient_id_idx" ON "stays"("patient_id");

CREATE INDEX "occupancies_stay_id_idx" ON "occupancies"("stay_id");

CREATE INDEX "occupancies_bed_id_idx" ON "occupancies"("bed_id");

CREATE INDEX "assignments_device_key_idx" ON "assignments"("device_key");

CREATE INDEX "assignments_patient_id_idx" ON "assignments"("patient_id");

CREATE INDEX "analysis_jobs_device_key_idx" ON "analysis_jobs"("device_key");

CREATE UNIQUE INDEX "users_username_key" ON "users"("username");

CREATE UNIQUE INDEX "api_tokens_token_hash_key" ON "api_tokens"("token_hash");

ALTER TABLE "beds" ADD CONSTRAINT "beds_ward_id_fkey" FOREIGN KEY ("ward_id") REFERENCES "wards"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "gateways" ADD CONSTRAINT "gateways_ward_id_fkey" FOREIGN KEY ("ward_id") REFERENCES "wards"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "rejection_counts" ADD CONSTRAINT "rejection_counts_gateway_id_fkey" FOREIGN KEY ("gateway_id") REFERENCES "gateways"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "devices" ADD CONSTRAINT "devices_gateway_id_fkey" FOREIGN KEY ("gateway_id") REFERENCES "gateways"("id") ON DELETE SET NULL ON UPDATE CASCADE;

ALTER TABLE "calibrations" ADD CONSTRAINT "calibrations_device_key_fkey" FOREIGN KEY ("device_key") REFERENCES "devices"("key") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "stays" ADD CONSTRAINT "stays_patient_id_fkey" FOREIGN KEY ("patient_id") REFERENCES "patients"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "occupancies" ADD CONSTRAINT "occupancies_stay_id_fkey" FOREIGN KEY ("stay_id") REFERENCES "stays"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "occupancies" ADD CONSTRAINT "occupancies_bed_id_fkey" FOREIGN KEY ("bed_id") REFERENCES "beds"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "assignments" ADD CONSTRAINT "assignments_device_key_fkey" FOREIGN KEY ("device_key") REFERENCES "devices"("key") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "assignments" ADD CONSTRAINT "assignments_patient_id_fkey" FOREIGN KEY ("patient_id") REFERENCES "patients"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "sessions" ADD CONSTRAINT "sessions_user_id_fkey" FOREIGN KEY ("user_id") REFERENCES "users"("id") ON DELETE CASCADE ON UPDATE CASCADE;

INSERT INTO "census" ("id", "revision") VALUES (1, 0);

-- Partitions have a schema of their own, out of sight of Prisma's comparison with schema.prisma.
CREATE SCHEMA partitions;

CREATE FUNCTION create_day_partitions(day date) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    parent text;
    child text;
BEGIN
    FOREACH parent IN ARRAY ARRAY['windows', 'readings'] LOOP
        child := format('partitions.%I', parent || '_' || to_char(day, 'YYYYMMDD'));
        CONTINUE WHEN to_regclass(child) IS NOT NULL;
        -- Unlike CREATE TABLE ... PARTITION OF, attaching does not block readers and writers of the parent.
        EXECUTE format('CREATE TABLE %s (LIKE %I INCLUDING ALL)', child, parent);
        EXECUTE format(
            'ALTER TABLE %I ATTACH PARTITION %s FOR VALUES FROM (%L) TO (%L)',
            parent, child, day::timestamp AT TIME ZONE 'UTC', (day + 1)::timestamp AT TIME ZONE 'UTC'
        );
    END LOOP;
END
$$;

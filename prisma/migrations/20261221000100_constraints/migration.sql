-- What must hold whichever program writes. An open interval has no end, and tstzrange refuses one that
-- ends before it starts.
CREATE EXTENSION IF NOT EXISTS btree_gist;

ALTER TABLE "assignments"
    ADD CONSTRAINT "one_patient_per_device"
        EXCLUDE USING gist ("device_key" WITH =, tstzrange("started_at", "ended_at") WITH &&),
    ADD CONSTRAINT "one_device_per_patient"
        EXCLUDE USING gist ("patient_id" WITH =, tstzrange("started_at", "ended_at") WITH &&);

ALTER TABLE "occupancies"
    ADD CONSTRAINT "one_patient_per_bed"
        EXCLUDE USING gist ("bed_id" WITH =, tstzrange("started_at", "ended_at") WITH &&),
    ADD CONSTRAINT "one_bed_per_stay"
        EXCLUDE USING gist ("stay_id" WITH =, tstzrange("started_at", "ended_at") WITH &&);

ALTER TABLE "stays"
    ADD CONSTRAINT "one_stay_per_patient"
        EXCLUDE USING gist ("patient_id" WITH =, tstzrange("started_at", "ended_at") WITH &&);

ALTER TABLE "calibrations"
    ADD CONSTRAINT "device_or_model" CHECK (("device_key" IS NULL) <> ("model" IS NULL));

ALTER TABLE "census" ADD CONSTRAINT "one_row" CHECK ("id" = 1);
